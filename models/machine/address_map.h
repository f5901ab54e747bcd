// The Macintosh II family's address space.
#pragma once

#include "models/core/units.h"

namespace macirq::address_map {

constexpr Address rom{0x4000'0000};
constexpr Address io{0x5000'0000};
constexpr Address nubus{0x6000'0000};

/// The IIci's MMU shows its frame buffer where this slot would be.
constexpr Slot rbv_frame_buffer{0xB};

/// $Fs000000: the 16 MB of a slot's standard space.
constexpr Address slot_space(Slot slot) { return Address{0xF000'0000 | unsigned{raw(slot)} << 24}; }

/// $Fss00000, which reaches a card that decodes 20 address bits in either addressing mode.
constexpr Address slot_in_both_modes(Slot slot) { return slot_space(slot) + (raw(slot) << 20); }

/// Whether an address means the same with its top byte ignored.
constexpr bool works_in_24_bit_mode(Address address) {
  return address < nubus || (raw(address) >> 24 & 0xF) == (raw(address) >> 20 & 0xF);
}

/// The part of the 24-bit space around an address that is translated as one piece.
struct Segment {
  Address logical;
  Address physical;
  std::uint32_t size;
};

constexpr Segment segment_of_24_bit(Address logical) {
  constexpr std::uint32_t megabyte = 0x10'0000;
  const std::uint32_t index = raw(logical) / megabyte & 0xF;
  const Address first{index * megabyte};
  if (index < 8) return {nil, nil, 8 * megabyte};
  if (index == 8) return {first, rom, megabyte};
  if (index == 0xF) return {first, io, megabyte};
  return {first, slot_space(static_cast<Slot>(index)), megabyte};
}

}  // namespace macirq::address_map
