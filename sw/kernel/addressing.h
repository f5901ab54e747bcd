#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Enters 24-bit mode, in which the system starts, and installs SwapMMUMode and StripAddress.
void install_addressing(const Os& os);

/// Calls SwapMMUMode through jSwapMMU. Returns the mode that was in force, and destroys D0.
Addressing swap_addressing(Processor& cpu, Addressing mode);

}  // namespace macirq::sw
