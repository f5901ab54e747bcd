#include "tb/experiments/compare.h"

#include <cmath>
#include <cstdlib>
#include <map>

#include <fmt/format.h>

#include "tb/settings/input_error.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

// One thing that a result says. Of numbers, more is worse.
struct Figure {
  std::string subject;
  std::string name;
  Scalar value;
  double per = 1;  ///< what a count is judged against, so that runs may differ in length
};
using Figures = std::vector<Figure>;

Figures figures_of(const RunResult& run) {
  Figures figures;
  for (const auto& [name, source] : run.sources) {
    const double requests = std::max(static_cast<double>(source.requests), 1.0);
    const bool starved = source.served == 0 && source.requests > 1;
    figures.insert(figures.end(), {{name, "mean_ns", scalar_of(source.latency.mean)},
                                   {name, "p99_ns", scalar_of(source.latency.p99)},
                                   {name, "max_ns", scalar_of(source.latency.max)},
                                   {name, "lost", source.lost, requests},
                                   {name, "deadline_misses", source.deadline_misses, requests},
                                   {name, "starved", std::int64_t{starved ? 1 : 0}}});
  }
  return figures;
}

Figures figures_of(const CursorResult& cursor) {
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

Figures figures_of(const ValidationResult& validation) {
  Figures figures;
  for (const CheckResult& check : validation.checks)
    figures.push_back({check.name, "verdict", name_of(check.status)});
  return figures;
}

const Heading& heading_in(const Comparable& result) {
  return std::visit([](const Heading& heading) -> const Heading& { return heading; }, result);
}

const char* command_of(const Comparable& result) {
  return std::visit([](const auto& held) { return held.command; }, result);
}

Figures all_figures(const Comparable& result) {
  Figures figures = std::visit([](const auto& held) { return figures_of(held); }, result);
  figures.push_back({"the run", "violations", scalar_of(heading_in(result).violations.size())});
  return figures;
}

ChangeVerdict judge(const Figure& before, const Figure& after, double tolerance) {
  const Scalar pass = name_of(CheckStatus::pass);
  const Scalar fail = name_of(CheckStatus::fail);
  if (after.value == fail) return ChangeVerdict::regression;
  if (before.value == fail && after.value == pass) return ChangeVerdict::better;
  const auto* first = std::get_if<std::int64_t>(&before.value);
  const auto* second = std::get_if<std::int64_t>(&after.value);
  if (first == nullptr || second == nullptr) return ChangeVerdict::changed;
  const double old = static_cast<double>(*first) / before.per;
  const double now = static_cast<double>(*second) / after.per;
  constexpr double rounding = 1e-12;  // 100 * 1.15 is less than 115
  if (std::abs(now - old) <= old * (tolerance + rounding)) return ChangeVerdict::within_tolerance;
  return now > old ? ChangeVerdict::regression : ChangeVerdict::better;
}

std::vector<ChangedSetting> changed_settings(const Heading& before, const Heading& after) {
  std::map<std::string, std::array<Scalar, 2>> both;
  for (const auto& [key, value] : before.config) both[key][0] = value;
  for (const auto& [key, value] : after.config) both[key][1] = value;
  std::vector<ChangedSetting> changes;
  for (const auto& [key, values] : both) {
    if (values[0] != values[1]) changes.push_back({key, values[0], values[1]});
  }
  return changes;
}

}  // namespace

Comparison compare(const Comparable& before, const Comparable& after, double tolerance) {
  if (before.index() != after.index()) {
    throw InputError({"compare"}, fmt::format("one result is of {} and the other of {}",
                                              command_of(before), command_of(after)));
  }
  Comparison result;
  result.compared = command_of(after);
  result.tolerance = tolerance;
  result.settings = changed_settings(heading_in(before), heading_in(after));
  result.partial = heading_in(before).partial || heading_in(after).partial;

  std::map<std::pair<std::string, std::string>, Figure> earlier;
  for (const Figure& figure : all_figures(before)) earlier[{figure.subject, figure.name}] = figure;
  const auto note = [&](const Figure& which, const Figure& old, const Figure& now) {
    const Scalar null;
    const Scalar zero = std::int64_t{0};
    const bool is_nothing =
        (old.value == null && now.value == zero) || (old.value == zero && now.value == null);
    if (is_nothing || (old.value == now.value && (old.per == now.per || old.value == zero))) return;
    const ChangeVerdict verdict = judge(old, now, tolerance);
    result.regressions += verdict == ChangeVerdict::regression ? 1 : 0;
    result.changes.push_back({which.subject, which.name, old.value, now.value, verdict});
  };
  for (const Figure& figure : all_figures(after)) {
    const auto old = earlier.extract({figure.subject, figure.name});
    note(figure, old ? old.mapped() : Figure{}, figure);
  }
  for (const auto& [key, gone] : earlier) note(gone, gone, {});
  return result;
}

double parse_tolerance(const std::string& text) {
  char* end = nullptr;
  const double percent = std::strtod(text.c_str(), &end);
  const std::string unit = trimmed(end);
  // A bare 0.05 could mean 5 % as well.
  const bool clear = unit == "%" || (unit.empty() && (percent == 0 || percent >= 1));
  if (end == text.c_str() || !clear || !std::isfinite(percent) || percent < 0) {
    throw InputError({"--tolerance " + text}, "write a percentage, such as 5%");
  }
  return percent / 100;
}

}  // namespace macirq::tb
