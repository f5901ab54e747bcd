#pragma once

#include <string_view>

#include "sw/abi/traps.h"

namespace macirq::sw::trap {

/// Apple's name for a trap, whatever its flags, or nothing if it is not among the well-known ones.
std::string_view name_of(TrapWord word);

constexpr std::string_view outside_scope =
    "It is outside macirq's scope, which is interrupts, tasks and start-up code";

/// A sentence on whether a trap that is not there is within macirq's scope.
std::string_view reason_for_lacking(TrapWord word);

}  // namespace macirq::sw::trap
