#include "tb/experiments/compare.h"

#include <cmath>
#include <cstdlib>
#include <map>

#include <fmt/format.h>

#include "tb/experiments/compared_figures.h"
#include "tb/text/input_error.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

const char* command_of(const Comparable& result) {
  return std::visit([](const auto& held) { return held.command; }, result);
}

ChangeVerdict judge(const Figure& before, const Figure& after, double tolerance) {
  if (after.severity > before.severity.value_or(0)) return ChangeVerdict::regression;
  if (after.severity && after.severity < before.severity) return ChangeVerdict::better;
  const auto* first = std::get_if<std::int64_t>(&before.value);
  const auto* second = std::get_if<std::int64_t>(&after.value);
  if (first == nullptr || second == nullptr) return ChangeVerdict::changed;
  const double old = static_cast<double>(*first) / before.per;
  const double now = static_cast<double>(*second) / after.per;
  constexpr double rounding = 1e-12;  // 100 * 1.15 is less than 115
  if (std::abs(now - old) <= old * (tolerance + rounding)) return ChangeVerdict::within_tolerance;
  if ((now > old ? after : before).may_be_noise) return ChangeVerdict::noise;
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

void add_changes(Comparison& result, const Figures& before, const Figures& after) {
  std::map<std::pair<std::string, std::string>, Figure> earlier;
  for (const Figure& figure : before) earlier[{figure.subject, figure.name}] = figure;
  const auto note = [&](const Figure& which, const Figure& old, const Figure& now) {
    const Scalar null;
    const Scalar zero = std::int64_t{0};
    const bool is_nothing =
        (old.value == null && now.value == zero) || (old.value == zero && now.value == null);
    if (is_nothing || (old.value == now.value && (old.per == now.per || old.value == zero))) return;
    const ChangeVerdict verdict = judge(old, now, result.tolerance);
    result.regressions += verdict == ChangeVerdict::regression ? 1 : 0;
    result.changes.push_back({which.subject, which.name, old.value, now.value, verdict});
  };
  for (const Figure& figure : after) {
    const auto old = earlier.extract({figure.subject, figure.name});
    note(figure, old ? old.mapped() : Figure{}, figure);
  }
  for (const auto& [key, gone] : earlier) note(gone, gone, {});
}

template <class Result>
Comparison compare_alike(const Result& before, const Result& after, double tolerance) {
  Comparison result;
  result.compared = Result::command;
  result.tolerance = tolerance;
  result.settings = changed_settings(before, after);
  result.partial = before.partial || after.partial;
  if (before.model_version != after.model_version) {
    result.warnings.push_back(
        {WarningKind::other_model, "",
         fmt::format("These results come from different versions of macirq's model, {} and {}. "
                     "Figures may differ for that reason alone, with no change to your design. "
                     "Run both with one version.",
                     before.model_version, after.model_version)});
  }
  const auto all_figures = [&result](const Result& one, const Result& other) {
    Figures figures = figures_of(one, other, result);
    figures.push_back({"the run", "violations", scalar_of(one.violations.size())});
    return figures;
  };
  add_changes(result, all_figures(before, after), all_figures(after, before));
  return result;
}

}  // namespace

Comparison compare(const Comparable& before, const Comparable& after, double tolerance) {
  if (before.index() != after.index()) {
    throw InputError({"compare"}, fmt::format("one result is of {} and the other of {}",
                                              command_of(before), command_of(after)));
  }
  return std::visit(
      [&](const auto& first) {
        return compare_alike(first, std::get<std::decay_t<decltype(first)>>(after), tolerance);
      },
      before);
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
