#include "tb/report/verdicts.h"

#include <filesystem>

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/settings/text.h"

namespace macirq::tb {

std::size_t count_checks(const Json& result, const char* status) {
  const Json& checks = result["checks"];
  const auto has_it = [status](const Json& check) { return check["status"] == status; };
  return static_cast<std::size_t>(std::count_if(checks.begin(), checks.end(), has_it));
}

std::string validation_report(const Json& result, const std::string& waveform_folder) {
  constexpr std::size_t indent = 6;
  constexpr std::size_t name_width = 21;
  const auto line = [&](const char* status, const Json& check, const Json& remark) {
    return fmt::format("{:<{}}{:<{}} {}", status, indent, text(check["name"]), name_width,
                       wrapped(text(remark), indent + name_width + 1));
  };
  const auto under = [&](const std::string& remark) {
    return std::string(indent, ' ') + wrapped(remark, indent);
  };

  std::string report = fmt::format("Validation of {}\n\n", text(result["config"]["machine"]));
  const Json* first_failure = nullptr;
  for (const Json& check : result["checks"]) {
    if (check["status"] != "fail") {
      report += line(check["status"] == "pass" ? "pass" : "skip", check, check["detail"]);
      continue;
    }
    report += line("FAIL", check, check["relies_on"]) + under(text(check["detail"]));
    if (first_failure == nullptr) first_failure = &check;
  }
  report += fmt::format("\n{} passed, {} failed, {} skipped\n", count_checks(result, "pass"),
                        count_checks(result, "fail"), count_checks(result, "skip"));
  if (first_failure == nullptr) return report;

  const Json& first = *first_failure;
  report += "\n" + wrapped(fmt::format("The first failure is the nearest to the cause. {}: {}",
                                       text(first["name"]), text(first["detail"])));
  if (first.contains("waveform")) {
    report +=
        fmt::format("Its waveform is {}\n",
                    (std::filesystem::path(waveform_folder) / text(first["waveform"])).string());
  }
  return report;
}

std::string junit_report(const Json& result) {
  const std::string suite = markup_text("macirq." + text(result["config"]["machine"]));
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n",
      suite, result["checks"].size(), count_checks(result, "fail"), count_checks(result, "skip"));
  for (const Json& check : result["checks"]) {
    const std::string detail = markup_text(text(check["detail"]));
    std::string inner = fmt::format("<system-out>{}</system-out>", detail);
    if (check["status"] == "skip") inner = fmt::format("<skipped message=\"{}\"/>", detail);
    if (check["status"] == "fail")
      inner = fmt::format("<failure message=\"{}\">{}</failure>", detail,
                          markup_text(text(check["relies_on"])));
    xml += fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n", suite,
                       markup_text(text(check["name"])), inner);
  }
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace macirq::tb
