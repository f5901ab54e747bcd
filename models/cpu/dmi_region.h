#pragma once

#include <functional>

#include "models/core/units.h"

namespace macirq {

/// Plain memory that is reached without a transaction. It is a tlm_dmi, but by logical addresses
/// and in clocks.
struct DmiRegion {
  Address first;
  std::uint32_t size;
  std::uint32_t address_mask;
  std::uint8_t* bytes;
  Clocks cycle;
  bool writable;
  std::function<Clocks(Clocks start, unsigned size)> end_of;  ///< a cycle, if `cycle` cannot say

  std::uint32_t offset(Address address) const { return (raw(address) & address_mask) - raw(first); }
  std::uint8_t* at(Address address) const { return bytes + offset(address); }
};

}  // namespace macirq
