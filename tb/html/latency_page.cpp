#include <map>

#include <fmt/core.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/report/figures.h"
#include "tb/settings/quantities.h"

namespace macirq::tb {
namespace {

constexpr std::size_t most_sources_drawn = 24;

// A cause keeps its colour over the whole page.
class CausePaints {
 public:
  Paint of(const std::string& cause) {
    return paints_.emplace(cause, nth_paint(paints_.size() - 1)).first->second;
  }

 private:
  std::map<std::string, Paint> paints_{{"hardware", Paint::dark_grey},
                                       {"dispatch", Paint::light_grey}};
};

Page::Cell count_cell(const Json& count) {
  return {text(count), count == 0 ? Page::Tone::plain : Page::Tone::bad};
}

void add_sources(Page& page, const Json& result) {
  std::vector<Page::Row> rows;
  for (const auto& [name, source] : result["sources"].items()) {
    Page::Row row{name, text(source["requests"]), count_cell(source["lost"]),
                  count_cell(source["deadline_misses"])};
    for (const Json& figure : source["latency_ns"]) row.emplace_back(microseconds(figure));
    row.emplace_back(microseconds(source["deadline_ns"]));
    rows.push_back(row);
  }
  page.table(
      {"source", "requests", "lost", "late", "min, µs", "mean", "p50", "p99", "max", "deadline"},
      rows);
}

// All sources share one, so that they can be compared at a glance.
Axis latency_axis(const Json& sources) {
  double lowest = 1e4;
  double highest = 1e5;
  for (const Json& source : sources) {
    for (const Json& figure :
         {source["latency_ns"]["min"], source["latency_ns"]["max"], source["deadline_ns"]}) {
      if (figure.is_null()) continue;
      lowest = std::min(lowest, std::max(figure.get<double>(), 100.0));
      highest = std::max(highest, figure.get<double>() + 1);
    }
  }
  return Axis::logarithmic(lowest, highest, time_label);
}

void mark_deadline(Chart& chart, const Json& source, const Axis& axis) {
  const Json& deadline = source["deadline_ns"];
  if (!deadline.is_null() && deadline.get<double>() <= axis.high)
    chart.limit(deadline, "deadline " + time_label(deadline));
}

// The counts' axis begins below 1, so that a single request shows.
Chart distribution_chart(const std::string& name, const Json& source, const Axis& latency) {
  double most = 10;
  for (const Json& bar : source["histogram"]) most = std::max(most, bar["count"].get<double>());
  Axis counts =
      Axis::logarithmic(1, most, [](double count) { return fmt::format("{:.0f}", count); });
  counts.low = 0.4;
  Chart chart("How long the requests of " + name + " waited", latency, counts, 100);
  for (const Json& bar : source["histogram"]) {
    if (bar["count"] == 0) continue;
    chart.bar(bar["from_ns"].get<double>() * 1.01, bar["to_ns"].get<double>() / 1.01, 0,
              bar["count"], Paint::first,
              fmt::format("{} to {}: {} requests", time_label(bar["from_ns"]),
                          time_label(bar["to_ns"]), text(bar["count"])));
  }
  mark_deadline(chart, source, latency);
  return chart;
}

Chart story_chart(const std::string& name, const Json& source, CausePaints& paints) {
  const Axis time = Axis::linear(source["latency_ns"]["max"], time_label);
  Chart chart("The worst request of " + name + ", by cause", time, {}, 22);
  double from = 0;
  for (const Json& step : source["worst"]["story"]) {
    const double span = step["ns"];
    chart.bar(from, from + span, 0, 1, paints.of(text(step["cause"])),
              fmt::format("{}: {} µs, from {} µs", text(step["cause"]), microseconds(span),
                          microseconds(from)));
    from += span;
  }
  for (const Json& part : source["worst"]["causes"])
    chart.legend(paints.of(text(part["cause"])),
                 text(part["cause"]) + " " + microseconds(part["ns"]) + " µs");
  mark_deadline(chart, source, time);
  return chart;
}

void add_waits(Page& page, const Json& sources) {
  // Missed deadlines first, and then the longest waits.
  std::multimap<std::pair<bool, std::int64_t>, std::string, std::greater<>> order;
  for (const auto& [name, source] : sources.items()) {
    if (source["served"] != 0)
      order.insert({{source["deadline_misses"] != 0, source["latency_ns"]["max"]}, name});
  }
  page.heading("Waits");
  page.paragraph(
      "For each source: how many requests waited how long, with both scales logarithmic so that "
      "the tail shows; and what held up the worst.",
      Page::Tone::note);
  const Axis latency = latency_axis(sources);
  CausePaints paints;
  std::size_t drawn = 0;
  for (const auto& [rank, name] : order) {
    if (drawn++ == most_sources_drawn)
      return page.paragraph(fmt::format("{} sources with shorter waits are not drawn.",
                                        order.size() - most_sources_drawn),
                            Page::Tone::note);
    const Json& source = sources[name];
    page.heading(name, 3);
    page.figure(distribution_chart(name, source, latency));
    page.paragraph(fmt::format("The worst came at {} and waited {} µs.",
                               moment(source["worst"]["at_ns"]),
                               microseconds(source["latency_ns"]["max"])));
    page.figure(story_chart(name, source, paints));
  }
}

void add_budgets(Page& page, const Json& budgets) {
  if (budgets.empty()) return;
  std::vector<Page::Row> rows;
  for (const Json& budget : budgets) {
    const auto shown = [&budget](const Json& value) {
      return budget["limit"] == "lost" ? text(value) : microseconds(value) + " µs";
    };
    rows.push_back({text(budget["source"]), text(budget["limit"]), shown(budget["allowed"]),
                    shown(budget["measured"]),
                    budget["kept"] == true ? Page::Cell{"kept", Page::Tone::good}
                                           : Page::Cell{"broken", Page::Tone::bad}});
  }
  page.heading("Budgets");
  page.table({"source", "limit", "allowed", "measured", "verdict"}, rows, 2);
}

void add_processor_time(Page& page, const Json& result) {
  std::vector<Page::Row> rows;
  for (const Json& part : result["cpu"])
    rows.push_back(
        {text(part["activity"]), moment(part["ns"]), percent(part["ns"], result["simulated_ns"])});
  page.heading("Processor time");
  page.table({"activity", "time", "share"}, rows);
}

}  // namespace

std::string latency_page(const Json& result) {
  const Json& config = result["config"];
  Page page("Interrupt latency on " + text(config["machine"]),
            fmt::format("Depth {}, {} simulated, {} ticks. {}", text(config["video.depth"]),
                        format_time(Nanoseconds{result["simulated_ns"].get<std::int64_t>()}),
                        text(result["ticks"]), prediction_note(result)),
            result);
  for (const std::string& note : starvation_notes(result)) page.paragraph(note, Page::Tone::alert);
  add_sources(page, result);
  add_budgets(page, result["budgets"]);
  add_waits(page, result["sources"]);
  add_processor_time(page, result);
  page.settings(result);
  return page.str();
}

}  // namespace macirq::tb
