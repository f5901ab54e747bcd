#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Takes one received byte from the modem port at each interrupt, and then does `work`. Returns the
/// ring of 256 bytes that they go into, each after the last.
Address open_serial(const Os& os, std::function<void()> work);

}  // namespace macirq::sw
