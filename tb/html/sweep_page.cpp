#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/report/figures.h"
#include "tb/report/sweep_report.h"

namespace macirq::tb {
namespace {

constexpr std::size_t most_sweep_charts = 6;
constexpr std::size_t most_rows = 2000;

std::string describe_point(const PointResult& point, std::size_t first_key) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : point.settings) parts.push_back(fmt::format("{} {}", key, value));
  return fmt::format(
      "{}", fmt::join(parts.begin() + static_cast<std::ptrdiff_t>(first_key), parts.end(), ", "));
}

// The first key goes across, and each combination of the others is a curve while there are colours.
Chart sweep_chart(const SweepResult& result, const std::string& source) {
  const std::vector<std::string>& values = result.vary.front().values;
  const std::size_t curve_count = result.whole_size() / values.size();
  double highest = 0;
  for (const PointResult& point : result.points)
    highest = std::max(highest, as_double(longest_wait(point, source)));
  Chart chart("The worst latency of " + source, Axis::of_labels(values),
              Axis::linear(highest, time_label), 170);
  const bool has_curves = curve_count <= paint_count;
  const std::size_t stride = result.points.size() / most_rows + 1;
  std::map<std::size_t, std::vector<std::pair<double, double>>> curves;
  std::size_t seen = 0;
  for (const PointResult& point : result.points) {
    const std::optional<Nanoseconds> worst = longest_wait(point, source);
    if (!worst) continue;
    const std::size_t curve = point.index % curve_count;
    const std::size_t column = point.index / curve_count;
    const Paint paint = has_curves ? nth_paint(curve) : Paint::first;
    if (has_curves && curve_count > 1 && curves.count(curve) == 0)
      chart.legend(paint, describe_point(point, 1));
    if (has_curves) curves[curve].emplace_back(column, as_double(worst));
    if (seen++ % stride == 0)
      chart.dot(
          static_cast<double>(column), as_double(worst), paint,
          fmt::format("{}: {} µs", describe_point(point, 0), longest_wait_text(point, source)));
  }
  for (const auto& [curve, points] : curves) chart.curve(points, nth_paint(curve));
  return chart;
}

void add_point_table(Page& page, const SweepResult& result,
                     const std::vector<std::string>& sources) {
  std::vector<std::string> header;
  for (const Variation& variation : result.vary) header.push_back(variation.key);
  header.emplace_back("verdict");
  const std::size_t text_columns = header.size();
  header.insert(header.end(), sources.begin(), sources.end());
  std::vector<Page::Row> rows;
  for (const PointResult& point : result.points) {
    if (rows.size() == most_rows) break;
    Page::Row& row = rows.emplace_back();
    for (const auto& [key, value] : point.settings) row.emplace_back(value);
    row.push_back(point.status == PointStatus::ok
                      ? Page::Cell{"ok", Page::Tone::good}
                      : Page::Cell{name_of(point.status), Page::Tone::bad});
    for (const std::string& source : sources) {
      const SourceSummary* figures = point.sources.find(source);
      const bool is_late =
          figures != nullptr && (figures->lost != 0 || figures->late_requests() != 0);
      row.emplace_back(longest_wait_text(point, source) + (is_late ? "\u00A0!" : ""),
                       is_late ? Page::Tone::bad : Page::Tone::plain);
    }
  }
  page.heading("Points");
  page.paragraph(
      "The worst latency in µs, with ! where requests were lost or late, and > where one was never "
      "served.",
      Page::Tone::note);
  page.table(header, rows, text_columns);
}

}  // namespace

std::string sweep_page(const SweepResult& result) {
  std::vector<std::string> keys;
  for (const Variation& variation : result.vary) keys.push_back(variation.key);
  Page page(fmt::format("Sweep of {}", fmt::join(keys, ", ")),
            sweep_tally(result) +
                ". A point is a prediction unless Apple timed its hardware at its depth.",
            result);
  for (const std::string& failure : sweep_failures(result))
    page.paragraph(failure, Page::Tone::alert);
  std::vector<std::string> sources = sources_of_sweep(result);
  if (sources.size() > most_sweep_charts || result.points.size() > most_rows) {
    page.paragraph(fmt::format("This page shows at most {} sources and {} points; --csv has all.",
                               most_sweep_charts, most_rows),
                   Page::Tone::note);
  }
  sources.resize(std::min(sources.size(), most_sweep_charts));
  page.heading("Worst latency against " + keys.front());
  for (const std::string& source : sources) {
    page.heading(source, 3);
    page.figure(sweep_chart(result, source));
  }
  add_point_table(page, result, sources);
  page.settings(result);
  return page.str();
}

}  // namespace macirq::tb
