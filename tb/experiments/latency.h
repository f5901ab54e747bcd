#pragma once

#include "tb/experiments/result.h"
#include "tb/experiments/run_options.h"

namespace macirq::tb {

/// `macirq run`: simulates the scenario in a worker, and gives the latency of every source.
Json measure_latency(const Scenario& described, const RunOptions& options = {});

/// The same in the calling process, which must be a worker, for a scenario that has its RTL.
Json simulate_latency(const Scenario& scenario, const RunOptions& options = {});

}  // namespace macirq::tb
