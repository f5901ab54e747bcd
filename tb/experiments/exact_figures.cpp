#include <fmt/format.h>

#include "tb/experiments/compared_figures.h"

namespace macirq::tb {

Figures exact_figures(const WorstResult& worst) {
  Figures figures;
  for (const auto& [name, source] : worst.sources) {
    const auto add = [&, &name = name](const std::string& measure, const WorstFigure& figure) {
      figures.push_back({name, measure + "_found_ns", scalar_of(figure.found)});
      figures.push_back({name, measure + "_bound_ns", scalar_of(figure.bound)});
      figures.push_back(verdict_figure(name, measure + "_bounded", figure.bound ? "yes" : "no",
                                       figure.bound ? 0 : 1));
    };
    add("latency", source.latency);
    add("response", source.response);
    figures.push_back(verdict_figure(name, "loses", name_of(source.loses), raw(source.loses)));
  }
  for (const auto& limits : {worst.budgets, worst.deadlines}) {
    for (const LimitVerdict& limit : limits)
      figures.push_back(verdict_figure(limit.source, name_of(limit.limit) + "_verdict",
                                       name_of(limit.verdict), raw(limit.verdict)));
  }
  return figures;
}

Figures exact_figures(const CursorResult& cursor) {
  Figures figures;
  for (const DepthResult& depth : cursor.depths) {
    const std::string name = fmt::format("depth {}", raw(depth.depth));
    figures.insert(figures.end(),
                   {{name, "update_mean_ns", scalar_of(depth.update.mean)},
                    {name, "update_max_ns", scalar_of(depth.update.max)},
                    {name, "framebuffer_accesses", scalar_of(depth.framebuffer_accesses)},
                    {name, "slot_inline_ns", scalar_of(depth.worst_slot_latency.inlined)},
                    {name, "slot_deferred_ns", scalar_of(depth.worst_slot_latency.deferred)},
                    {name, "starved", std::int64_t{depth.update.mean ? 0 : 1}}});
  }
  return figures;
}

Figures exact_figures(const ValidationResult& validation) {
  Figures figures;
  for (const CheckResult& check : validation.checks) {
    std::optional<int> severity;
    if (check.status == CheckStatus::pass || check.status == CheckStatus::waived) severity = 0;
    if (check.status == CheckStatus::fail) severity = 1;
    figures.push_back(verdict_figure(check.name, "verdict", name_of(check.status), severity));
  }
  return figures;
}

}  // namespace macirq::tb
