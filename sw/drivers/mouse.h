#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Adds the mouse's movement to MTemp: from ADB packets in VIA1's shift register, or on the Plus
/// from an SCC interrupt for each step.
void open_mouse(const Os& os);

}  // namespace macirq::sw
