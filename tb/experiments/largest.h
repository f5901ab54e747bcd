#pragma once

#include "tb/results/worst.h"
#include "tb/settings/document.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// The greatest value of a setting at which the bounds prove every budget and deadline. It takes a
/// greater value to be never easier. `load` gives the scenario with further overrides. Throws
/// InputError if the key is no quantity, or there is nothing to prove.
Largest find_largest(const std::string& key,
                     const std::function<Scenario(const std::vector<Entry>&)>& load, unsigned jobs);

}  // namespace macirq::tb
