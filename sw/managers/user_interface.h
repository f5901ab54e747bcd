#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// What programs need of a user and a debugger. Beeps and DebugStr go to the log. There are no
/// windows, menus or fonts, so the calls that initialise those only drop their arguments.
void install_user_interface(const Os& os);

}  // namespace macirq::sw
