#include "models/core/units.h"

#include <fmt/format.h>

namespace macirq {

std::string to_string(Address address) { return fmt::format("${:08X}", raw(address)); }

std::string to_string(Slot slot) { return fmt::format("${:X}", raw(slot)); }

}  // namespace macirq
