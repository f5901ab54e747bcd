// A screen that is known by its card's ROM, and is worked by the driver in that.
#pragma once

#include "models/machine/screen.h"
#include "sw/cursor/cursor.h"

namespace macirq::sw {

/// The record of a slot's first enabled sResource for a screen, or nil.
Address display_in(const Os& os, Slot slot);

/// The modes that can be drawn in, by their ids. It is a guest crash if there is none.
std::map<std::uint8_t, OwnMode> modes_of_display(const Os& os, Address display);

/// Opens its driver, and has that set the depth, load a ramp of greys and paint the screen. With no
/// such depth it takes the first mode. Interrupts must be on.
Screen open_display(const Os& os, Address display, Depth depth);

}  // namespace macirq::sw
