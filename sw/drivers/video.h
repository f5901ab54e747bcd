#pragma once

#include "sw/cursor/cursor.h"

namespace macirq::sw {

/// The driver of any screen that has no ROM: it sets the depth, paints the desktop, and turns each
/// retrace into a call of DoVBLTask. The Plus's and SE's retrace is the tick, and needs no handler
/// here. A card of the user's has the handler of any card.
Screen open_video(const Os& os, const ScreenMode& mode, bool paints_desktop);

}  // namespace macirq::sw
