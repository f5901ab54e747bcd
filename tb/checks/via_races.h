#pragma once

#include "tb/checks/via_under_test.h"

namespace macirq::tb {

/// Moves each access across each event that it should leave alone, and requires the event's flag.
std::string try_races(ViaUnderTest& chip);

}  // namespace macirq::tb
