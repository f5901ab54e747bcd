#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/report/terminal.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

std::string settings_table(const Json& settings) {
  if (settings.empty()) return "No setting changed.\n";
  Table table({"setting", "before", "after"}, 3);
  for (const Json& setting : settings)
    table.add({text(setting["key"]), text(setting["before"]), text(setting["after"])});
  return table.str();
}

}  // namespace

std::vector<std::string> cells_of_change(const Json& change) {
  std::string figure = text(change["figure"]);
  const bool is_time = ends_with(figure, "_ns");
  if (is_time) figure.replace(figure.size() - 3, 3, ", µs");
  std::replace(figure.begin(), figure.end(), '_', ' ');
  const Json& before = change["before"];
  const Json& after = change["after"];
  const auto shown = [is_time](const Json& value) {
    return is_time ? microseconds(value) : text(value);
  };
  const bool has_ratio = before.is_number() && after.is_number() && before != 0;
  const std::string verdict = text(change["verdict"]);
  return {text(change["subject"]),
          figure,
          shown(before),
          shown(after),
          has_ratio
              ? fmt::format("{:+.1f}%", 100 * (after.get<double>() / before.get<double>() - 1))
              : "",
          verdict == "regression" ? "REGRESSION"
          : verdict == "better"   ? verdict
                                  : ""};
}

std::string comparison_verdict(const Json& result) {
  const int regressions = result["regressions"];
  return fmt::format("{} regression{} at a tolerance of {:g}%",
                     regressions == 0 ? "No" : std::to_string(regressions),
                     regressions > 1 ? "s" : "", 100 * result["tolerance"].get<double>());
}

std::string comparison_report(const Json& result) {
  Table table({"", "figure", "before", "after", "change", ""}, 2);
  for (const Json& change : result["changes"]) table.add(cells_of_change(change));
  return fmt::format("{}\n{}\n{}\n", settings_table(result["settings"]),
                     result["changes"].empty() ? "No figure changed.\n" : table.str(),
                     comparison_verdict(result));
}

}  // namespace macirq::tb
