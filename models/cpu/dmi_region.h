#pragma once

#include "models/chips/clock_crossing.h"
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
  ClockCrossing* crossing;

  bool is_steady() const { return ram == nullptr && crossing == nullptr; }
  Clocks end_of_cycle(Clocks start, Address address, RamTiming::Cycle kind) const {
    if (crossing != nullptr) return std::max(crossing->end_of(start), start + cycle);
    if (ram != nullptr) return std::max(ram->end_of(start, offset(address), kind), start + cycle);
    return start + cycle;
  }
  bool holds(Address address, std::uint32_t bytes_from_it) const {
    return std::uint64_t{offset(address)} + bytes_from_it <= size;
  }
  std::uint32_t offset(Address address) const { return (raw(address) & address_mask) - raw(first); }
  std::uint8_t* at(Address address) const { return bytes + offset(address); }
};

}  // namespace macirq
