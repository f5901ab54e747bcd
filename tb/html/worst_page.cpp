#include <algorithm>

#include <fmt/format.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/html/story_chart.h"
#include "tb/report/figures.h"
#include "tb/report/worst_report.h"

namespace macirq::tb {
namespace {

// The limits in time that one source has.
std::vector<LimitVerdict> time_limits_of(const WorstResult& result, const std::string& source) {
  std::vector<LimitVerdict> own;
  for (const auto& limits : {result.budgets, result.deadlines}) {
    std::copy_if(limits.begin(), limits.end(), std::back_inserter(own),
                 [&source](const LimitVerdict& limit) {
                   return limit.source == source && !is_count(limit.limit);
                 });
  }
  return own;
}

Page::Tone tone_of(Proof verdict) {
  return verdict == Proof::proved ? Page::Tone::good : Page::Tone::bad;
}

// A bar for latency and one for response: solid as far as was found, and pale on to the bound.
Chart span_chart(const std::string& name, const WorstSource& source,
                 const std::vector<LimitVerdict>& limits) {
  double longest = 0;
  for (const WorstFigure& figure : {source.latency, source.response})
    longest = std::max({longest, as_double(figure.found), as_double(figure.bound)});
  double highest = longest;
  for (const LimitVerdict& limit : limits)
    highest = std::max(highest, std::min(static_cast<double>(limit.allowed), 20 * longest));
  Axis rows = Axis::of_labels({"response", "latency"});
  const Axis time = Axis::linear(highest * 1.02, time_label);
  Chart chart("What was found for " + name + ", its bounds and its limits", time, rows, 76);
  for (const bool is_response : {false, true}) {
    const WorstFigure& figure = is_response ? source.response : source.latency;
    const double row = is_response ? 0 : 1;
    const double found = as_double(figure.found);
    chart.bar(0, found, row - 0.25, row + 0.2, Paint::first,
              "found " + microseconds(figure.found) + " µs");
    if (figure.bound)
      chart.bar(found, as_double(figure.bound), row - 0.25, row + 0.2, nth_paint(1),
                "bound " + microseconds(figure.bound) + " µs");
    for (const LimitVerdict& limit : limits) {
      const auto allowed = static_cast<double>(limit.allowed);
      if (is_of_response(limit.limit) == is_response && allowed <= time.high)
        chart.limit(allowed,
                    fmt::format("{} {}, {}", name_of(limit.limit), time_label(allowed),
                                name_of(limit.verdict)),
                    row - 0.35, row + 0.25);
    }
  }
  chart.legend(Paint::first, fmt::format("found: {} and {} µs", microseconds(source.latency.found),
                                         microseconds(source.response.found)));
  if (source.latency.bound || source.response.bound)
    chart.legend(nth_paint(1),
                 fmt::format("on to the bound: {} and {} µs", microseconds(source.latency.bound),
                             microseconds(source.response.bound)));
  return chart;
}

void add_worst_tables(Page& page, const WorstResult& result) {
  std::vector<Page::Row> rows;
  for (const auto& [name, source] : result.sources) {
    rows.push_back(
        {name,
         microseconds(source.latency.found),
         microseconds(source.latency.bound),
         microseconds(source.response.found),
         microseconds(source.response.bound),
         {name_of(source.loses), source.loses == Loses::no ? Page::Tone::plain : Page::Tone::bad}});
  }
  page.table(
      {"source", "latency found, µs", "bound", "response found, µs", "bound", "loses requests"},
      rows);
  for (const std::string& note : missing_bounds(result)) page.paragraph(note, Page::Tone::alert);
  rows.clear();
  for (const auto& limits : {result.budgets, result.deadlines}) {
    for (const LimitVerdict& limit : limits) {
      const std::vector<std::string> cells = cells_of_limit(result, limit);
      rows.emplace_back(cells.begin(), cells.end()).back().tone = tone_of(limit.verdict);
    }
  }
  if (rows.empty()) return;
  page.heading("Budgets and deadlines");
  page.paragraph(
      "Proved means that the bound is within the limit, broken that a run passed it, and open that "
      "the limit lies between the two.",
      Page::Tone::note);
  page.table({"source", "limit", "allowed, µs or requests", "found", "bound", "verdict"}, rows, 2);
}

void add_critical_instants(Page& page, const WorstResult& result) {
  // Those with limits first, and then the longest waits.
  Ranking order;
  for (const auto& [name, source] : result.sources) {
    if (source.latency.found)
      order.insert({{!time_limits_of(result, name).empty(), source.latency.found}, name});
  }
  page.heading("Each source");
  StoryCharts stories;
  draw_each(page, order, [&](const std::string& name) {
    const WorstSource& source = result.sources.at(name);
    page.figure(span_chart(name, source, time_limits_of(result, name)));
    if (!source.at) return;
    page.paragraph(
        fmt::format("The critical instant, at {} in {}: what held the request up, in order.",
                    moment(*source.at), source.latency.witness),
        Page::Tone::note);
    page.figure(stories.of(name, {*source.at, source.causes, source.story}, std::nullopt));
  });
}

}  // namespace

std::string worst_page(const WorstResult& result) {
  Page page("Worst case on " + result.setting("machine"),
            fmt::format("Depth {}. {} {}", result.setting("video.depth"), method_note(result),
                        prediction_note(result, result.prediction)),
            result);
  page.paragraph(largest_note(result),
                 result.largest && result.largest->value ? Page::Tone::good : Page::Tone::alert);
  add_worst_tables(page, result);
  add_critical_instants(page, result);
  page.settings(result);
  return page.str();
}

}  // namespace macirq::tb
