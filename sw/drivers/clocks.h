#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Sets VIA2's T1 to make the 60.15 Hz square wave on PB7, and counts seconds in Time.
void start_clocks(const Os& os);

}  // namespace macirq::sw
