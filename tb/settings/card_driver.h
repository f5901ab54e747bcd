// A card's driver as a scenario describes it:
//
//   an access   [byte | word | long] OFFSET [= VALUE]
//   a test      [byte | word | long] OFFSET & MASK [== VALUE]
#pragma once

#include "tb/settings/keys.h"

namespace macirq::tb {

Key accesses_key(const char* name, std::vector<sw::CardAccess>& accesses);
std::vector<Key> driver_keys_of(CardLoad& card);

/// Fills in what the user left out of a built-in card's driver.
void complete_driver(CardLoad& card, Hertz nubus_clock);

}  // namespace macirq::tb
