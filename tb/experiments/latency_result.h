#pragma once

#include "tb/experiments/result.h"
#include "tb/measure/latency_meter.h"

namespace macirq::tb {

/// The result of `macirq run`, with the scenario's budgets judged.
Json latency_result(const Scenario& scenario, const Outcome& outcome, const LatencyMeter& meter,
                    const EventStream& events);

}  // namespace macirq::tb
