// The Time Manager: original in System 6.0, revised in 6.0.3 and extended in 7.0.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// InsTime, InsXTime, PrimeTime, RmvTime and, from 7.0, Microseconds.
void install_time_manager(const Os& os);

/// Where the primed tasks begin, by debug access.
Cell<Address> timer_task_list(const Os& os);

/// A task record in the system heap, ready to install. It is long enough for any version.
Address new_timer_task(const Os& os, Address routine);

}  // namespace macirq::sw
