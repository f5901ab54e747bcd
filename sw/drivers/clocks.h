#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Counts seconds in Time. Where there is a VIA2, sets its T1 to make the 60.15 Hz tick on PB7.
void start_clocks(const Os& os);

}  // namespace macirq::sw
