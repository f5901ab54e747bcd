// The IIci's two banks of RAM.
#pragma once

#include "tb/settings/consistency.h"
#include "tb/settings/keys.h"

namespace macirq::tb {

Key ram_banks_key(RamBanks& banks);

/// Makes the size and the banks agree, whichever of them the user gave.
void fill_ram_banks(Machine& machine, bool has_given_size, const PlaceOf& place_of);

}  // namespace macirq::tb
