#include <algorithm>

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/report/terminal.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

std::string settings_table(const std::vector<ChangedSetting>& settings) {
  if (settings.empty()) return "No setting changed.\n";
  Table table({"setting", "before", "after"}, 3);
  for (const ChangedSetting& setting : settings)
    table.add({setting.key, text(setting.before), text(setting.after)});
  return table.str();
}

std::string growth(const ChangedFigure& change) {
  const auto* before = std::get_if<std::int64_t>(&change.before);
  const auto* after = std::get_if<std::int64_t>(&change.after);
  if (before == nullptr || after == nullptr || *before == 0) return "";
  return fmt::format("{:+.1f}%",
                     100 * (static_cast<double>(*after) / static_cast<double>(*before) - 1));
}

std::string remark(ChangeVerdict verdict) {
  if (verdict == ChangeVerdict::regression) return "REGRESSION";
  return verdict == ChangeVerdict::better || verdict == ChangeVerdict::noise ? name_of(verdict)
                                                                             : "";
}

}  // namespace

std::vector<std::string> cells_of_change(const ChangedFigure& change) {
  std::string figure = change.figure;
  const bool is_time = ends_with(figure, "_ns");
  if (is_time) figure.replace(figure.size() - 3, 3, ", µs");
  std::replace(figure.begin(), figure.end(), '_', ' ');
  const auto shown = [is_time](const Scalar& value) {
    const auto* number = std::get_if<std::int64_t>(&value);
    return is_time && number != nullptr ? microseconds(*number * 1ns) : text(value);
  };
  return {change.subject,      figure,         shown(change.before),
          shown(change.after), growth(change), remark(change.verdict)};
}

std::string noise_note(const Comparison& result) {
  const auto is_noise = [](const ChangedFigure& change) {
    return change.verdict == ChangeVerdict::noise;
  };
  if (std::none_of(result.changes.begin(), result.changes.end(), is_noise)) return "";
  return "Noise is a difference that sampling can explain; longer runs tell more. To compare "
         "maxima, use `macirq worst`, which searches for the worst case.";
}

std::string comparison_verdict(const Comparison& result) {
  const int regressions = result.regressions;
  return fmt::format("{} regression{} at a tolerance of {:g}%",
                     regressions == 0 ? "No" : std::to_string(regressions),
                     regressions > 1 ? "s" : "", 100 * result.tolerance);
}

std::string comparison_report(const Comparison& result) {
  Table table({"", "figure", "before", "after", "change", ""}, 2);
  for (const ChangedFigure& change : result.changes) table.add(cells_of_change(change));
  const std::string note = noise_note(result);
  std::string warnings;
  for (const Warning& warning : result.warnings) warnings += wrapped(warning.detail) + "\n";
  return warnings + fmt::format("{}\n{}\n{}{}\n", settings_table(result.settings),
                                result.changes.empty() ? "No figure changed.\n" : table.str(),
                                note.empty() ? "" : wrapped(note), comparison_verdict(result));
}

}  // namespace macirq::tb
