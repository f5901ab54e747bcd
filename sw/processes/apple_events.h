// As much of the Apple Event Manager as it takes to quit, to hear of a death, and to ask the Finder
// to shut down.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

void install_apple_events(const Os& os);

}  // namespace macirq::sw
