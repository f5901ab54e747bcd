// What makes a run's figures mean less than they seem to.
#pragma once

#include "tb/measure/latency_meter.h"
#include "tb/platform/outcome.h"
#include "tb/results/run.h"

namespace macirq::tb {

/// For each of the user's sources that keeps so in step with something that could hold it up that
/// the run cannot have met the worst of that.
std::vector<Warning> phase_locks(const Scenario& scenario, const RunResult& result,
                                 const LatencyMeter& meter, EventStream& events);

/// If the run ended with interrupts taking all of the processor: who uses it, and who starves.
std::vector<Warning> overload(const RunResult& result, const ActivityLog& log,
                              const EventStream& events);

/// Interrupts that were taken again, as the write that cleared them was still on its way.
std::vector<Warning> reentries(const Outcome& outcome);

/// Cards in RTL that never asked, or that have a clock which never ran.
std::vector<Warning> idle_cards(const Scenario& scenario, const RunResult& result);

}  // namespace macirq::tb
