#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

struct RunOptions {
  std::string trace;  ///< where to write a waveform, if anywhere
  unsigned jobs = 1;
};

/// `macirq run`: simulates the scenario in a worker, and gives the latency of every source.
Json measure_latency(const Scenario& scenario, const RunOptions& options = {});

}  // namespace macirq::tb
