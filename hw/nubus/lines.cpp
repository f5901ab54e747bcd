#include "hw/nubus/lines.h"

namespace macirq::hw::nubus {
namespace {

constexpr unsigned lane_of(Address address) { return raw(address) & 3; }

// AD1 and AD0 in a start cycle that is not for a byte
constexpr unsigned half_bit = 1;
constexpr unsigned block_code = 2;

}  // namespace

Transaction::Transaction(Clocks cycle, const Levels& start_cycle, const Agent* its_master)
    : start(cycle), master(its_master), write((start_cycle.tm & tm_write) != 0) {
  const std::uint32_t ad = start_cycle.ad;
  size = (start_cycle.tm & tm_byte) != 0 ? 1 : (ad & half_bit) != 0 ? 2 : 4;
  address = Address{ad & ~(size - 1)};
  if (size != 4 || (ad & 3) != block_code) return;
  const auto ones = static_cast<unsigned>(__builtin_ctz(~(ad >> 2 & 0xF)));
  words = ones < 4 ? 2U << ones : 0;
  if (words != 0) address = Address{ad & ~(4 * words - 1)};
}

Levels start_cycle_for(Address address, unsigned size, bool write) {
  const unsigned lane = lane_of(address);
  if (size == 3 || lane % size != 0) size = !write ? 4 : lane % 2 == 0 ? 2 : 1;
  Levels lines;
  lines.start = true;
  lines.tm = (write ? tm_write : 0) | (size == 1 ? tm_byte : 0);
  lines.ad = (raw(address) & ~3U) | (size == 1 ? lane : size == 2 ? lane + half_bit : 0);
  return lines;
}

std::uint32_t on_lanes(Address address, const std::uint8_t* bytes, unsigned size) {
  std::uint32_t ad = 0;
  for (unsigned lane = 0; lane < 4; ++lane)
    ad |= std::uint32_t{bytes[(lane + 4 * size - lane_of(address)) % size]} << 8 * lane;
  return ad;
}

void take_off_lanes(std::uint32_t ad, Address address, std::uint8_t* bytes, unsigned size) {
  for (unsigned n = 0; n < size; ++n)
    bytes[n] = static_cast<std::uint8_t>(ad >> 8 * (lane_of(address) + n));
}

}  // namespace macirq::hw::nubus
