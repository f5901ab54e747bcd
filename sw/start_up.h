#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// What the ROMs of the board and the cards, and the parameter RAM, would have told the OS. It is
/// never told a clock, a wait state or a level.
struct BootInfo {
  Bytes ram_size;
  Slot screen_slot;
  Depth screen_depth;
  bool defer_cursor;
};

/// Brings up every manager and built-in driver. It runs from reset, and leaves interrupts masked.
void start_up(const Os& os, const BootInfo& boot);

}  // namespace macirq::sw
