#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// The Slot Manager's trap, with every slot empty until start_cards.
void install_slot_manager(const Os& os);

}  // namespace macirq::sw
