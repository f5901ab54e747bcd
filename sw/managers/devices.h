// The unit table, as far as desk accessories and good-bye messages need it.
#pragma once

#include "sw/kernel/rules.h"

namespace macirq::sw {

void install_unit_table(const Os& os);

/// Enters the 'DRVR' at `code`, which must not move, and calls its Open routine. Returns its DCE.
Address open_driver(const Os& os, Address code);
void close_driver(const Os& os, Address unit);

/// To every open driver that asks for that. They stay open.
void say_good_bye(const Os& os);
/// The same for the drivers in a partition that is to be freed, and these leave the table.
void dismiss_drivers(const Os& os, Span partition);

}  // namespace macirq::sw
