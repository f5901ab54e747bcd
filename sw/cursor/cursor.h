// The software cursor: when it shows, and how it follows the mouse.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// What the cursor needs to know of the main screen.
struct Screen {
  Address base;
  int row_bytes;
  Point size;
  Depth depth;
  Address device = nil;  ///< its GDevice, with Color QuickDraw
};

/// The update's name, as listeners see it.
constexpr std::string_view cursor_task_name = "cursor";

/// Sets jCrsrTask and the cursor's traps, and shows the arrow in the middle of the screen.
void install_cursor(const Os& os, const Screen& screen);

/// Patches jCrsrTask so that the update runs as a deferred task, with interrupts on.
void defer_cursor(const Os& os);

}  // namespace macirq::sw
