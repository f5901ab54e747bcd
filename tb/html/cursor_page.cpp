#include <map>

#include <fmt/core.h>

#include "tb/html/page.h"
#include "tb/html/pages.h"
#include "tb/report/figures.h"

namespace macirq::tb {
namespace {

constexpr double half_bar = 0.2;

double or_zero(const Json& figure) { return figure.is_null() ? 0 : figure.get<double>(); }

Axis depth_axis(const Json& depths) {
  std::vector<std::string> labels;
  for (const Json& depth : depths) {
    labels.push_back(fmt::format("{} bit{}, {}", text(depth["depth"]),
                                 depth["depth"] == 1 ? "" : "s",
                                 depth["prediction"] == true ? "prediction" : "calibrated"));
  }
  Axis axis = Axis::of_labels(labels);
  axis.high += 0.25;  // for the last mark's label
  return axis;
}

Chart cost_chart(const Json& result) {
  const std::map<int, double> apples = {{1, 700e3}, {8, 900e3}};
  const std::vector<std::pair<const char*, Paint>> phases = {{"overhead", Paint::light_grey},
                                                             {"restore", nth_paint(0)},
                                                             {"save", nth_paint(2)},
                                                             {"draw", nth_paint(1)}};
  double highest = 900e3;
  for (const Json& depth : result["depths"])
    highest = std::max(highest, or_zero(depth["update_ns"]["mean"]));
  Chart chart("The mean cursor update at each depth, by phase", depth_axis(result["depths"]),
              Axis::linear(highest, time_label), 250);
  double x = 0;
  for (const Json& depth : result["depths"]) {
    double top = 0;
    for (const auto& [phase, paint] : phases) {
      const double span = or_zero(depth["phases_ns"][phase]);
      chart.bar(x - half_bar, x + half_bar, top, top + span, paint,
                fmt::format("{}: {} µs", phase, microseconds(span)));
      top += span;
    }
    const auto published = apples.find(depth["depth"]);
    if (published != apples.end()) {
      chart.mark(x - half_bar - 0.03, x + half_bar + 0.03, published->second,
                 (result["config"]["machine"] == "macii" ? "Apple: " : "Mac II: ") +
                     time_label(published->second));
      if (published->second < top + highest / 10) top = std::max(top, published->second);
    }
    chart.label(x++, top, microseconds(depth["update_ns"]["mean"], 0) + " µs");
  }
  for (const auto& [phase, paint] : phases)
    chart.legend(paint, paint == Paint::light_grey ? "overhead, fitted or assumed" : phase);
  return chart;
}

Chart slot_chart(const Json& depths) {
  double highest = 0;
  for (const Json& depth : depths) {
    for (const Json& figure : depth["worst_slot_latency_ns"])
      highest = std::max(highest, or_zero(figure));
  }
  Chart chart("Another card's worst latency at each depth", depth_axis(depths),
              Axis::linear(highest, time_label), 170);
  std::size_t way = 0;
  for (const char* name : {"inline", "deferred"}) {
    const Paint paint = nth_paint(3 + 2 * way);
    double left = way++ == 0 ? -0.3 : 0.01;
    for (const Json& depth : depths) {
      const Json& worst = depth["worst_slot_latency_ns"][name];
      chart.bar(left, left + 0.29, 0, or_zero(worst), paint,
                fmt::format("{}: {} µs", name, microseconds(worst)));
      chart.label(left++ + 0.145, or_zero(worst), microseconds(worst, 0) + " µs");
    }
    chart.legend(paint, std::string("update ") + name);
  }
  return chart;
}

}  // namespace

std::string cursor_page(const Json& result) {
  const Json& config = result["config"];
  const Json& depths = result["depths"];
  Page page("Cursor cost on " + text(config["machine"]),
            fmt::format("The mean update with {} video{}.", text(config["video.card"]),
                        config["video.card"] == "mdc824" ? ", an assumed card" : ""),
            result);
  page.figure(cost_chart(result));
  page.paragraph(
      "Apple's two figures are taken to be for a stock Macintosh II. With Color QuickDraw most of "
      "the overhead is fitted to them, so agreement there is calibration.",
      Page::Tone::note);
  if (!depths.empty() && !depths[0]["worst_slot_latency_ns"]["inline"].is_null()) {
    page.heading("Another card's worst latency");
    page.figure(slot_chart(depths));
  }
  std::vector<Page::Row> rows;
  for (const Json& depth : depths) {
    Page::Row row{text(depth["depth"])};
    for (const Json& figure : depth["update_ns"]) row.emplace_back(microseconds(figure, 0));
    row.insert(row.end(),
               {microseconds(depth["bus_ns"], 0), microseconds(depth["processor_ns"], 0),
                text(depth["framebuffer_accesses"]), percent(or_zero(depth["cpu_share"]), 1)});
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
