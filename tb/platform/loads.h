// The guest code that a scenario describes. Unlike the OS it may know the processor's real clock,
// since its work and its schedule are given in time.
#pragma once

#include "sw/kernel/os.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Opens the cards' drivers and installs the tasks. It is the last step of start-up.
void install_loads(const sw::Os& os, const Scenario& scenario);

/// Idles, and runs each [[mask]] when it is due. Returns when none is left to run.
void run_masked_sections(const sw::Os& os, const Scenario& scenario, Time zero);

}  // namespace macirq::tb
