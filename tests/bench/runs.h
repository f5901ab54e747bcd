#pragma once

#include "tb/experiments/latency.h"
#include "tb/runs/observed_run.h"
#include "tb/runs/replies.h"
#include "tb/settings/load.h"

namespace macirq::bench {

inline tb::Scenario builtin(const std::string& name, Time duration,
                            const std::vector<tb::Entry>& overrides = {}) {
  tb::Scenario scenario = tb::load_scenario(
      tb::open_document({"", name, {}}, {}, tb::builtin_scenarios(), "scenario"), overrides);
  scenario.duration = duration;
  return scenario;
}

// A guest that crashes ends its run early, which would pass for speed.
inline void run_to_the_end(tb::ObservedRun& observed) {
  if (const auto crash = observed.run().crash) throw std::runtime_error(crash->detail);
}

inline void measure(const tb::Scenario& scenario, const tb::RunOptions& options = {}) {
  const tb::RunResult result = tb::measure_latency(scenario, options);
  if (!result.violations.empty()) throw std::runtime_error(result.violations.front().detail);
}

}  // namespace macirq::bench
