#pragma once

#include <string_view>

#include "sw/abi/traps.h"

namespace macirq::sw::trap {

/// Apple's name for a trap, whatever its flags, or nothing if it is not among the well-known ones.
std::string_view name_of(TrapWord word);

}  // namespace macirq::sw::trap
