#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Gestalt and NewGestalt, with the selectors 'mach', 'proc', 'os  ', 'nmgr', 'ram ', 'sysv' and
/// 'tmgr'.
void install_gestalt(const Os& os, Bytes ram_size);

}  // namespace macirq::sw
