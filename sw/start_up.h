#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// What the ROMs of the board and the cards, and the parameter RAM, would have told the OS. It is
/// never told a clock, a wait state or a level.
struct BootInfo {
  Bytes ram_size;
  ScreenMode main_screen;
  std::vector<ScreenMode> other_screens;
  bool defer_cursor;
  std::uint32_t ticks = 0;  ///< what Ticks begins at
  bool paints_desktop = true;
  Clocks pause{};  ///< between starting the tick and starting the Time Manager
  std::string keyboard_name = "keyboard";  ///< for reports
};

/// The stack pointer at reset: the top of the RAM that no screen uses.
Address first_stack(const BootInfo& boot);

/// Leaves the processor and the system's memory as start_up expects them.
void prepare_restart(const Os& os);

/// Brings up every manager and built-in driver. It runs from reset, and leaves interrupts masked.
void start_up(const Os& os, const BootInfo& boot);

}  // namespace macirq::sw
