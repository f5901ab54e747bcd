#pragma once

#include <functional>

#include "models/chips/ram_timing.h"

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
  // If cycles differ, one of these says when each ends, and `cycle` is the shortest.
  RamTiming* ram;
  std::function<Clocks(Clocks start, unsigned size)> end_of;

  bool is_steady() const { return ram == nullptr && !end_of; }
  Clocks end_of_cycle(Clocks start, Address address, unsigned bytes_moved,
                      RamTiming::Cycle kind) const {
    if (ram == nullptr) return end_of ? end_of(start, bytes_moved) : start + cycle;
    return std::max(ram->end_of(start, offset(address), kind), start + cycle);
  }
  std::uint32_t offset(Address address) const { return (raw(address) & address_mask) - raw(first); }
  std::uint8_t* at(Address address) const { return bytes + offset(address); }
};

}  // namespace macirq
