#pragma once

#include "sw/cursor/cursor.h"

namespace macirq::sw {

/// The Macintosh II Video Card's driver: it sets the depth and a grey scale, paints the desktop,
/// and turns each retrace into a call of DoVBLTask.
Screen open_toby(const Os& os, Slot slot, Depth depth);

}  // namespace macirq::sw
