#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// WaitNextEvent, GetNextEvent, EventAvail and SystemEvent, and jGNEFilter.
void install_event_calls(const Os& os);

}  // namespace macirq::sw
