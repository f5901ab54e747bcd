#include "tb/html/story_chart.h"

#include <fmt/format.h>

#include "tb/report/figures.h"

namespace macirq::tb {

void draw_each(Page& page, const Ranking& ranking,
               const std::function<void(const std::string&)>& draw) {
  constexpr std::size_t most = 24;
  std::size_t drawn = 0;
  for (const auto& [rank, name] : ranking) {
    if (drawn++ == most) {
      return page.paragraph(
          fmt::format("{} sources with shorter waits are not drawn.", ranking.size() - most),
          Page::Tone::note);
    }
    page.heading(name, 3);
    draw(name);
  }
}

Paint StoryCharts::paint_of(const std::string& cause) {
  return paints_.emplace(cause, nth_paint(paints_.size() - 1)).first->second;
}

// Steps that are summed are drawn at half height, as their order is not known.
Chart StoryCharts::of(const std::string& source, const WorstRequest& request,
                      std::optional<Nanoseconds> deadline) {
  Nanoseconds whole{};
  for (const CauseTime& step : request.story) whole += step.span;
  const Axis time = Axis::linear(as_double(whole), time_label);
  Chart chart("The worst request of " + source + ", by cause", time, {}, 22);
  Nanoseconds from{};
  for (const auto& [cause, span, is_summed] : request.story) {
    chart.bar(
        as_double(from), as_double(from + span), 0, is_summed ? 0.5 : 1, paint_of(cause),
        is_summed
            ? fmt::format("{}: {} µs in all, before the last steps", cause, microseconds(span))
            : fmt::format("{}: {} µs, from {} µs", cause, microseconds(span), microseconds(from)));
    from += span;
  }
  for (const CauseTime& cause : request.causes)
    chart.legend(paint_of(cause.name), cause.name + " " + microseconds(cause.span) + " µs");
  mark_deadline(chart, deadline, time);
  return chart;
}

void mark_deadline(Chart& chart, std::optional<Nanoseconds> deadline, const Axis& axis) {
  if (deadline && as_double(deadline) <= axis.high)
    chart.limit(as_double(deadline), "deadline " + time_label(as_double(deadline)));
}

}  // namespace macirq::tb
