#include <map>

#include <fmt/format.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/html/story_chart.h"
#include "tb/report/figures.h"
#include "tb/text/quantities.h"

namespace macirq::tb {
namespace {

Page::Cell count_cell(std::int64_t count) {
  return {text(count), count == 0 ? Page::Tone::plain : Page::Tone::bad};
}

void add_sources(Page& page, const RunResult& result) {
  std::vector<Page::Row> rows;
  for (const auto& [name, source] : result.sources) {
    Page::Row row{name, text(source.requests), count_cell(source.lost), count_cell(source.late)};
    for (const auto& figure : source.latency.all()) row.emplace_back(microseconds(figure));
    row.emplace_back(microseconds(source.deadline));
    row.emplace_back(microseconds(source.response.max));
    rows.push_back(row);
  }
  page.table({"source", "requests", "lost", "late", "min, µs", "mean", "p50", "p99", "max",
              "deadline", "longest response"},
             rows);
}

// All sources share one, so that they can be compared at a glance.
Axis latency_axis(const Named<SourceResult>& sources) {
  double lowest = 1e4;
  double highest = 1e5;
  for (const auto& [name, source] : sources) {
    for (const auto& figure : {source.latency.min, source.latency.max, source.deadline}) {
      if (!figure) continue;
      lowest = std::min(lowest, std::max(as_double(figure), 100.0));
      highest = std::max(highest, as_double(figure) + 1);
    }
  }
  return Axis::logarithmic(lowest, highest, time_label);
}

// The counts' axis begins below 1, so that a single request shows.
Chart distribution_chart(const std::string& name, const SourceResult& source, const Axis& latency) {
  double most = 10;
  for (const HistogramBar& bar : source.histogram)
    most = std::max(most, static_cast<double>(bar.count));
  Axis counts =
      Axis::logarithmic(1, most, [](double count) { return fmt::format("{:.0f}", count); });
  counts.low = 0.4;
  Chart chart("How long the requests of " + name + " waited", latency, counts, 100);
  for (const HistogramBar& bar : source.histogram) {
    if (bar.count == 0) continue;
    const double from = as_double(bar.from);
    const double to = as_double(bar.to);
    chart.bar(from * 1.01, to / 1.01, 0, static_cast<double>(bar.count), Paint::first,
              fmt::format("{} to {}: {} requests", time_label(from), time_label(to), bar.count));
  }
  mark_deadline(chart, source.deadline, latency);
  return chart;
}

void add_waits(Page& page, const Named<SourceResult>& sources) {
  // Missed deadlines first, and then the longest waits.
  Ranking order;
  for (const auto& [name, source] : sources) {
    if (source.worst) order.insert({{source.late != 0, source.latency.max}, name});
  }
  page.heading("Waits");
  page.paragraph(
      "For each source: how many requests waited how long, with both scales logarithmic so that "
      "the tail shows; and what held up the worst.",
      Page::Tone::note);
  const Axis latency = latency_axis(sources);
  StoryCharts stories;
  draw_each(page, order, [&](const std::string& name) {
    const SourceResult& source = sources.at(name);
    const WorstRequest worst = source.worst.value_or(WorstRequest{});
    page.figure(distribution_chart(name, source, latency));
    page.paragraph(fmt::format("The worst came at {} and waited {} µs.", moment(worst.at),
                               microseconds(source.latency.max)));
    page.figure(stories.of(name, worst, source.deadline));
  });
}

void add_budgets(Page& page, const std::vector<BudgetResult>& budgets) {
  if (budgets.empty()) return;
  std::vector<Page::Row> rows;
  for (const BudgetResult& budget : budgets) {
    const auto shown = [&budget](std::int64_t value) {
      return is_count(budget.limit) ? text(value) : microseconds(value * 1ns) + " µs";
    };
    rows.push_back({budget.source, name_of(budget.limit), shown(budget.allowed),
                    shown(budget.measured),
                    budget.kept ? Page::Cell{"kept", Page::Tone::good}
                                : Page::Cell{"broken", Page::Tone::bad}});
  }
  page.heading("Budgets");
  page.table({"source", "limit", "allowed", "measured", "verdict"}, rows, 2);
}

void add_installed(Page& page, const RunResult& result) {
  std::vector<Page::Row> rows;
  for (const auto& [name, program] : result.programs) {
    for (const InstalledHook& hook : program.installed)
      rows.push_back({name, hook.kind, hook.where, hook.routine});
  }
  if (rows.empty()) return;
  page.heading("What the INITs installed");
  page.table({"program", "installed", "where", "routine"}, rows, 4);
}

void add_processor_time(Page& page, const RunResult& result) {
  std::vector<Page::Row> rows;
  rows.reserve(result.cpu.size());
  for (const auto& [activity, span] : result.cpu)
    rows.push_back({activity, moment(span), percent(span, result.simulated)});
  page.heading("Processor time");
  page.table({"activity", "time", "share"}, rows);
}

}  // namespace

std::string latency_page(const RunResult& result) {
  Page page("Interrupt latency on " + result.setting("machine"),
            fmt::format("Depth {}, {} simulated, {} ticks. {}", result.setting("video.depth"),
                        format_time(result.simulated), result.ticks,
                        prediction_note(result, result.prediction)),
            result);
  for (const std::string& note : starvation_notes(result)) page.paragraph(note, Page::Tone::alert);
  for (const Warning& warning : result.warnings) page.paragraph(warning.detail, Page::Tone::alert);
  add_sources(page, result);
  add_budgets(page, result.budgets);
  add_waits(page, result.sources);
  add_processor_time(page, result);
  add_installed(page, result);
  if (!result.unmodelled_calls.empty()) page.paragraph(unmodelled_note(result), Page::Tone::note);
  page.settings(result);
  return page.str();
}

}  // namespace macirq::tb
