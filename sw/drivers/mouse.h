#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// The Plus's mouse, whose handler takes one step for each interrupt of the SCC.
void open_quadrature_mouse(const Os& os);

/// Takes an ADB mouse's two bytes: its button and its movement down, then its movement across.
void take_mouse_report(Processor& cpu, std::uint8_t first, std::uint8_t second);

}  // namespace macirq::sw
