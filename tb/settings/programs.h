#pragma once

#include "tb/settings/consistency.h"

namespace macirq::tb {

/// Gives each program its kind, and sees that they fit together. A symbol that `is_taken` for
/// something else gets its program's name in front.
void complete_programs(Scenario& scenario, const std::function<bool(const std::string&)>& is_taken,
                       const PlaceOf& place_of);

}  // namespace macirq::tb
