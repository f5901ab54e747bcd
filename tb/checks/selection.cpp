#include "tb/checks/selection.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include "tb/text/input_error.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

bool fits_whole(const std::string& pattern, const std::string& name) {
  return pattern == name || fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0;
}

bool fits(const std::string& pattern, const std::string& name) {
  if (pattern.find_first_of("*?[") != std::string::npos) return fits_whole(pattern, name);
  return lower(name).find(lower(pattern)) != std::string::npos;
}

void require_some_check(const Checks& all, const std::string& option,
                        const std::vector<std::string>& patterns) {
  for (const std::string& pattern : patterns) {
    const auto is_meant = [&pattern](const Check& check) { return fits(pattern, check.name); };
    if (std::any_of(all.begin(), all.end(), is_meant)) continue;
    throw InputError({fmt::format("{} {}", option, pattern)},
                     "no check has such a name; `macirq list checks` gives them");
  }
}

}  // namespace

std::vector<Check> select_checks(const Checks& all, const std::vector<std::string>& only,
                                 const std::vector<std::string>& skip) {
  require_some_check(all, "--only", only);
  require_some_check(all, "--skip", skip);
  std::vector<Check> checks;
  for (const Check& check : all) {
    const auto means_it = [&check](const std::string& pattern) {
      return fits(pattern, check.name);
    };
    if ((only.empty() || std::any_of(only.begin(), only.end(), means_it)) &&
        std::none_of(skip.begin(), skip.end(), means_it))
      checks.push_back(check);
  }
  if (checks.empty()) throw InputError({"--skip"}, "it leaves no check to run");
  return checks;
}

void apply_waivers(const std::vector<Waiver>& waivers, CheckResult& row) {
  for (const Waiver& waiver : waivers) {
    if (row.status != CheckStatus::fail || !fits_whole(waiver.name, row.name)) continue;
    row.status = CheckStatus::waived;
    row.waiver = waiver.reason;
  }
}

std::vector<Warning> idle_waivers(const std::vector<Waiver>& waivers, const Checks& all,
                                  const std::vector<CheckResult>& rows) {
  std::vector<std::string> names;
  for (const Check& check : all) names.push_back(check.name);
  std::vector<Warning> warnings;
  for (const Waiver& waiver : waivers) {
    const auto is_meant = [&waiver](const std::string& name) {
      return fits_whole(waiver.name, name);
    };
    const auto any_is = [&](CheckStatus status) {
      return std::any_of(rows.begin(), rows.end(), [&](const CheckResult& row) {
        return row.status == status && is_meant(row.name);
      });
    };
    const std::string it = "the waiver of " + in_quotes(waiver.name);
    if (std::none_of(names.begin(), names.end(), is_meant)) {
      warnings.push_back({WarningKind::waiver_matches_nothing, waiver.name,
                          it + " matches no check" + suggestion(waiver.name, names)});
    } else if (any_is(CheckStatus::pass) && !any_is(CheckStatus::waived)) {
      warnings.push_back({WarningKind::waiver_not_needed, waiver.name,
                          it + " is not needed, as its check passes"});
    }
  }
  return warnings;
}

}  // namespace macirq::tb
