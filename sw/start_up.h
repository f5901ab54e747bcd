#pragma once

#include "sw/drivers/card.h"
#include "sw/kernel/os.h"
#include "sw/managers/environment.h"
#include "sw/slots/card_start_up.h"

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
  std::vector<SlotToSearch> slots_to_search{};
  std::vector<CardAccess> depth_setting{};  ///< for a screen of the user's that has no ROM
  bool is_restart = false;
  LoopSpeeds loop_speeds{};
};

/// The stack pointer at reset: the top of the RAM that no screen uses.
Address first_stack(const BootInfo& boot);

/// Leaves the processor and the system's memory as start_up expects them.
void prepare_restart(const Os& os);

/// Brings up every manager, and runs the cards' PrimaryInits. It runs from reset, with interrupts
/// masked.
void start_managers(const Os& os, const BootInfo& boot);

/// That, and then the built-in drivers and those in cards' ROMs. It leaves interrupts masked.
void start_up(const Os& os, const BootInfo& boot);

}  // namespace macirq::sw
