// The guest code that a scenario describes. Unlike the OS it may know the processor's real clock,
// since its work and its schedule are given in time.
#pragma once

#include "sw/kernel/os.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Opens the drivers and installs the tasks, as the last step of start-up. Returns the code that
/// primes the timers. `scenario` must outlive the run.
std::function<void()> install_loads(const sw::Os& os, const Scenario& scenario);

/// Idles for ever, and runs each [[mask]] when it is due.
void run_foreground(const sw::Os& os, const Scenario& scenario, Time zero);

}  // namespace macirq::tb
