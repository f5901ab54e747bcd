#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Takes mouse packets from VIA1's shift register, and adds their movement to MTemp.
void open_adb_mouse(const Os& os);

}  // namespace macirq::sw
