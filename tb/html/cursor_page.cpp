#include <map>
#include <tuple>

#include <fmt/format.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/report/figures.h"

namespace macirq::tb {
namespace {

constexpr double half_bar = 0.2;

Axis depth_axis(const std::vector<DepthResult>& depths) {
  std::vector<std::string> labels;
  labels.reserve(depths.size());
  for (const DepthResult& depth : depths) {
    labels.push_back(fmt::format("{} bit{}, {}", raw(depth.depth),
                                 depth.depth == Depth{1} ? "" : "s",
                                 depth.prediction ? "prediction" : "calibrated"));
  }
  Axis axis = Axis::of_labels(labels);
  axis.high += 0.25;  // for the last mark's label
  return axis;
}

Chart cost_chart(const CursorResult& result) {
  using Phases = DepthResult::Phases;
  const std::map<Depth, double> apples = {{Depth{1}, 700e3}, {Depth{8}, 900e3}};
  const std::array phases = {std::tuple("overhead", &Phases::overhead, Paint::light_grey),
                             std::tuple("restore", &Phases::restore, nth_paint(0)),
                             std::tuple("save", &Phases::save, nth_paint(2)),
                             std::tuple("draw", &Phases::draw, nth_paint(1))};
  double highest = 900e3;
  for (const DepthResult& depth : result.depths)
    highest = std::max(highest, as_double(depth.update.mean));
  Chart chart("The mean cursor update at each depth, by phase", depth_axis(result.depths),
              Axis::linear(highest, time_label), 250);
  double x = 0;
  for (const DepthResult& depth : result.depths) {
    double top = 0;
    for (const auto& [phase, member, paint] : phases) {
      const Nanoseconds span = (depth.phases.*member).value_or(0ns);
      chart.bar(x - half_bar, x + half_bar, top, top + as_double(span), paint,
                fmt::format("{}: {} µs", phase, microseconds(span)));
      top += as_double(span);
    }
    const auto published = apples.find(depth.depth);
    if (published != apples.end()) {
      chart.mark(x - half_bar - 0.03, x + half_bar + 0.03, published->second,
                 (result.setting("machine") == "macii" ? "Apple: " : "Mac II: ") +
                     time_label(published->second));
      if (published->second < top + highest / 10) top = std::max(top, published->second);
    }
    chart.label(x++, top, microseconds(depth.update.mean, 0) + " µs");
  }
  for (const auto& [phase, member, paint] : phases)
    chart.legend(paint, paint == Paint::light_grey ? "overhead, fitted or assumed" : phase);
  return chart;
}

Chart slot_chart(const std::vector<DepthResult>& depths) {
  double highest = 0;
  for (const DepthResult& depth : depths) {
    for (const auto& figure : depth.worst_slot_latency.all())
      highest = std::max(highest, as_double(figure));
  }
  Chart chart("Another card's worst latency at each depth", depth_axis(depths),
              Axis::linear(highest, time_label), 170);
  std::size_t way = 0;
  using Ways = DepthResult::SlotLatency;
  for (const auto& [name, member] :
       {std::pair("inline", &Ways::inlined), std::pair("deferred", &Ways::deferred)}) {
    const Paint paint = nth_paint(3 + 2 * way);
    double left = way++ == 0 ? -0.3 : 0.01;
    for (const DepthResult& depth : depths) {
      const std::optional<Nanoseconds> worst = depth.worst_slot_latency.*member;
      chart.bar(left, left + 0.29, 0, as_double(worst), paint,
                fmt::format("{}: {} µs", name, microseconds(worst)));
      chart.label(left++ + 0.145, as_double(worst), microseconds(worst, 0) + " µs");
    }
    chart.legend(paint, std::string("update ") + name);
  }
  return chart;
}

}  // namespace

std::string cursor_page(const CursorResult& result) {
  const std::vector<DepthResult>& depths = result.depths;
  Page page("Cursor cost on " + result.setting("machine"),
            fmt::format("The mean update with {} video{}.", result.setting("video.card"),
                        result.setting("video.card") == "mdc824" ? ", an assumed card" : ""),
            result);
  page.figure(cost_chart(result));
  page.paragraph(
      "Apple's two figures are taken to be for a stock Macintosh II. With Color QuickDraw most of "
      "the overhead is fitted to them, so agreement there is calibration.",
      Page::Tone::note);
  if (!depths.empty() && depths.front().worst_slot_latency.inlined) {
    page.heading("Another card's worst latency");
    page.figure(slot_chart(depths));
  }
  std::vector<Page::Row> rows;
  for (const DepthResult& depth : depths) {
    Page::Row row{std::to_string(raw(depth.depth))};
    for (const auto& figure : depth.update.all()) row.emplace_back(microseconds(figure, 0));
    row.insert(row.end(), {microseconds(depth.bus, 0), microseconds(depth.processor, 0),
                           text(scalar_of(depth.framebuffer_accesses)),
                           percent(depth.cpu_share.value_or(0), 1)});
    rows.push_back(row);
  }
  page.heading("One update");
  page.table({"bits", "min, µs", "mean", "max", "on the bus", "in the processor",
              "frame-buffer accesses", "CPU share"},
             rows, 0);
  page.settings(result);
  return page.str();
}

}  // namespace macirq::tb
