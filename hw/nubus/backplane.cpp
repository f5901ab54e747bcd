#include "hw/nubus/backplane.h"

namespace macirq::hw {
namespace {

constexpr unsigned lane_of(Address address) { return raw(address) & 3; }

// A byte, an aligned pair or a whole word. A read of any other size fetches the whole word.
bool has_own_mode(Address address, unsigned size) {
  return size != 3 && lane_of(address) % size == 0;
}

}  // namespace

void Backplane::begin(Clocks start, Address address, const std::uint8_t* bytes, unsigned size,
                      bool write) {
  if (write && !has_own_mode(address, size)) size = lane_of(address) % 2 == 0 ? 2 : 1;
  now_ = {start, never, address, size, write};
  if (write) now_.data = on_lanes(bytes);
  for (const auto& listener : listeners_) listener(start);
}

void Backplane::acknowledge(Clocks clock, Status status, const std::uint8_t* bytes) {
  acknowledge_with(clock, status, bytes != nullptr ? on_lanes(bytes) : 0);
}

void Backplane::acknowledge_with(Clocks clock, Status status, std::uint32_t ad) {
  now_.ack = clock;
  now_.status = status;
  if (!now_.write) now_.data = ad;
  for (const auto& listener : listeners_) listener(clock);
}

// The 68020 copies a byte or a word across the other lanes.
std::uint32_t Backplane::on_lanes(const std::uint8_t* bytes) const {
  std::uint32_t lanes = 0;
  for (unsigned lane = 0; lane < 4; ++lane) {
    lanes |= std::uint32_t{bytes[(lane + 4 * now_.size - lane_of(now_.address)) % now_.size]}
             << 8 * lane;
  }
  return lanes;
}

void Backplane::collect(std::uint8_t* bytes) const {
  for (unsigned n = 0; n < now_.size; ++n) {
    bytes[n] = static_cast<std::uint8_t>(now_.data >> 8 * (lane_of(now_.address) + n));
  }
}

Backplane::Levels Backplane::levels(Clocks clock) const {
  if (clock < now_.start || clock > now_.ack) return {};
  if (clock == now_.ack) return {false, true, raw(now_.status), now_.data};
  if (clock > now_.start) return {false, false, 0, now_.write ? now_.data : 0};

  const bool is_byte = now_.size == 1;
  const bool is_half = now_.size == 2 && has_own_mode(now_.address, 2);
  const unsigned low_bits = is_byte   ? lane_of(now_.address)
                            : is_half ? lane_of(now_.address) + 1
                                      : 0;
  return {true, false, static_cast<std::uint8_t>((now_.write ? 2 : 0) | (is_byte ? 1 : 0)),
          (raw(now_.address) & ~3U) | low_bits};
}

}  // namespace macirq::hw
