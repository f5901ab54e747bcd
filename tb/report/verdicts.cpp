#include "tb/report/verdicts.h"

#include <filesystem>

#include <fmt/format.h>

#include "tb/report/figures.h"
#include "tb/report/table.h"
#include "tb/text/text.h"

namespace macirq::tb {

std::string tally(const ValidationResult& result) {
  std::string text =
      fmt::format("{} passed, {} failed, {} skipped", result.count(CheckStatus::pass),
                  result.count(CheckStatus::fail), result.count(CheckStatus::skip));
  if (const auto waived = result.count(CheckStatus::waived))
    text += fmt::format(", {} waived", waived);
  if (result.left_out) text += fmt::format(", {} left out", *result.left_out);
  return text;
}

std::string validation_report(const ValidationResult& result, const std::string& waveform_folder) {
  constexpr std::size_t indent = 7;
  constexpr std::size_t name_width = 21;
  const auto line = [&](const std::string& status, const CheckResult& check,
                        const std::string& remark) {
    return fmt::format("{:<{}}{:<{}} {}", status, indent, check.name, name_width,
                       wrapped(remark, indent + name_width + 1));
  };
  const auto under = [&](const std::string& remark) {
    return std::string(indent, ' ') + wrapped(remark, indent);
  };

  std::string report = fmt::format("Validation of {}\n\n", result.setting("machine"));
  const CheckResult* first_failure = nullptr;
  for (const CheckResult& check : result.checks) {
    if (check.waiver) {
      report += line("waived", check, *check.waiver) + under(check.detail);
      continue;
    }
    if (check.status != CheckStatus::fail) {
      report += line(name_of(check.status), check, check.detail);
      continue;
    }
    report += line("FAIL", check, check.relies_on) + under(check.detail);
    if (first_failure == nullptr) first_failure = &check;
  }
  report += "\n" + tally(result) + "\n";
  if (first_failure == nullptr) return report;

  const CheckResult& first = *first_failure;
  report += "\n" + wrapped(fmt::format("The first failure is the nearest to the cause. {}: {}",
                                       first.name, first.detail));
  if (first.waveform) {
    report += fmt::format("Its waveform is {}\n",
                          (std::filesystem::path(waveform_folder) / *first.waveform).string());
  }
  return report;
}

std::string junit_report(const ValidationResult& result) {
  const std::string suite = markup_text("macirq." + result.setting("machine"));
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n",
      suite, result.checks.size(), result.count(CheckStatus::fail),
      result.count(CheckStatus::skip) + result.count(CheckStatus::waived));
  for (const CheckResult& check : result.checks) {
    const std::string detail = markup_text(check.detail);
    std::string inner = fmt::format("<system-out>{}</system-out>", detail);
    if (check.status == CheckStatus::skip) inner = fmt::format("<skipped message=\"{}\"/>", detail);
    if (check.waiver)
      inner = fmt::format("<skipped message=\"waived: {}\">{}</skipped>",
                          markup_text(*check.waiver), detail);
    if (check.status == CheckStatus::fail)
      inner =
          fmt::format("<failure message=\"{}\">{}</failure>", detail, markup_text(check.relies_on));
    xml += fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n", suite,
                       markup_text(check.name), inner);
  }
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace macirq::tb
