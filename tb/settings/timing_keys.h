// The keys that say when requests come, beyond a start and a period.
#pragma once

#include "tb/settings/keys.h"

namespace macirq::tb {

/// A list of times, as Lateness takes it.
Key lateness_key(std::string name, std::vector<Time>& lateness);

/// A list of steps such as "12 -3", as Hand takes it.
Key path_key(std::string name, std::vector<Point>& path);

/// `replay`, and the keys that say how to read it.
std::vector<Key> replay_keys_of(CardLoad& card);

/// Reads the card's capture, if it has one. Throws InputError.
void load_capture(CardLoad& card);

}  // namespace macirq::tb
