#pragma once

#include <functional>

#include "tb/settings/scenario.h"
#include "tb/text/input_error.h"

namespace macirq::tb {

/// Where the user gave the last of these keys, which is the one to blame when they clash.
using PlaceOf = std::function<Place(const std::vector<std::string>& keys)>;

/// Refuses settings that are each valid, but cannot be built together. Hardware that can be built
/// passes, however harmful it is. Throws InputError.
void check_consistency(const Scenario& scenario, const PlaceOf& place_of);

/// Throws InputError unless the scenario has a source of that name.
void require_source(const Scenario& scenario, const std::string& name, const Place& place);

}  // namespace macirq::tb
