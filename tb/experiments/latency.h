#pragma once

#include "tb/experiments/result.h"
#include "tb/experiments/run_options.h"

namespace macirq::tb {

/// `macirq run`: simulates the scenario in a worker, and gives the latency of every source.
Json measure_latency(const Scenario& described, const RunOptions& options = {});

}  // namespace macirq::tb
