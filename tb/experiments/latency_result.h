#pragma once

#include "tb/experiments/result.h"
#include "tb/measure/latency_meter.h"
#include "tb/results/run.h"

namespace macirq::tb {

/// The result of `macirq run`, with the scenario's budgets judged.
RunResult latency_result(const Scenario& scenario, const Outcome& outcome, LatencyMeter& meter,
                         EventStream& events);

}  // namespace macirq::tb
