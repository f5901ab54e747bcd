#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// _OSDispatch: the routines that take or give a process serial number.
void install_process_info(const Os& os);

}  // namespace macirq::sw
