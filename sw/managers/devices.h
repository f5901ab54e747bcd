// The Device Manager: the opening and closing of drivers, and what the system itself tells them.
#pragma once

#include "sw/kernel/rules.h"
#include "sw/managers/unit_table.h"

namespace macirq::sw {

/// The unit table, and every trap.
void install_devices(const Os& os);

/// Enters the 'DRVR' at `code`, which must not move, and calls its Open routine. Returns its DCE.
Address open_driver(const Os& os, Address code);
void close_driver(const Os& os, Address unit);

/// By debug access.
bool wants_time(const Os& os, Address unit);
/// To each open driver that asks for time, and whose delay has passed.
void give_drivers_time(const Os& os);
/// To every open driver that asks for that. They stay open.
void say_good_bye(const Os& os);
/// The same for the drivers in a partition that is to be freed, and these leave the table.
void dismiss_drivers(const Os& os, Span partition);

}  // namespace macirq::sw
