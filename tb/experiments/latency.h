#pragma once

#include "tb/results/run.h"
#include "tb/runs/run_options.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// `macirq run`: simulates the scenario in a worker, and gives the latency of every source.
RunResult measure_latency(const Scenario& described, const RunOptions& options = {});

/// The same in the calling process, which must be a worker, for a scenario that has its RTL.
RunResult simulate_latency(const Scenario& scenario, const RunOptions& options = {});

}  // namespace macirq::tb
