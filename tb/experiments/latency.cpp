#include "tb/experiments/latency.h"

#include "tb/experiments/latency_result.h"
#include "tb/experiments/observed_run.h"
#include "tb/rtl/with_rtl.h"

namespace macirq::tb {

Json measure_latency(const Scenario& described, const RunOptions& options) {
  const Scenario scenario = with_rtl(described);
  const auto simulate = [&] {
    ObservedRun observed(scenario, options);
    const Outcome outcome = observed.run();
    return latency_result(scenario, outcome, observed.latency, observed.platform.events);
  };
  return std::move(results_of({simulate}, 1).front());
}

}  // namespace macirq::tb
