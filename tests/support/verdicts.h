#pragma once

#include "tb/experiments/validate.h"
#include "tb/results/json.h"
#include "tests/support/scenarios.h"

namespace macirq::test {

inline const std::vector<std::string> stock_machines = {"plus", "se",   "macii",
                                                        "iicx", "se30", "iici"};

/// The "checks" of `macirq validate` with these --set and --only options.
inline tb::Json verdicts(const std::vector<std::string>& sets,
                         const std::vector<std::string>& only = {}) {
  return tb::json_of(tb::validate(scenario("", sets), {only}))["checks"];
}

/// "name: detail" of each check with that status, in order.
inline std::vector<std::string> with_status(const tb::Json& checks, const std::string& status) {
  std::vector<std::string> lines;
  for (const tb::Json& check : checks) {
    if (check["status"] != status) continue;
    lines.push_back(check["name"].get<std::string>() + ": " + check["detail"].get<std::string>());
  }
  return lines;
}

inline std::vector<std::string> failures(const tb::Json& checks) {
  return with_status(checks, "fail");
}

inline std::string first_failure(const tb::Json& checks) {
  const std::vector<std::string> all = failures(checks);
  return all.empty() ? "no check failed" : all.front();
}

}  // namespace macirq::test
