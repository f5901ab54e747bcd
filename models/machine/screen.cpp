#include "models/machine/screen.h"

#include <algorithm>
#include <set>

#include "models/chips/register_maps.h"
#include "models/machine/address_map.h"

namespace macirq {

std::vector<Depth> depths_of(VideoHardware video) {
  unsigned deepest = 8;
  if (video == VideoHardware::compact || video == VideoHardware::se30) deepest = 1;
  if (video == VideoHardware::mdc824) deepest = 32;
  std::vector<Depth> depths;
  for (unsigned bits = 1; bits <= deepest; bits *= 2) depths.push_back(static_cast<Depth>(bits));
  return depths;
}

std::vector<Depth> ScreenMode::depths() const {
  if (!is_own()) return depths_of(hardware);
  std::set<Depth> offered;
  for (const OwnMode& mode : own_modes) offered.insert(mode.depth);
  return {offered.begin(), offered.end()};
}

const OwnMode& ScreenMode::own_mode() const {
  for (const OwnMode& mode : own_modes) {
    if (mode.depth == depth) return mode;
  }
  return own_modes.at(0);
}

Raster ScreenMode::raster() const {
  if (is_own()) {
    const auto nanoseconds = static_cast<int>(std::clamp<Time>(own_frame, 1us, 2s) / 1ns);
    return {Hertz{1'000'000'000}, own_mode().width, nanoseconds, own_mode().height, 1};
  }
  if (is_card(hardware)) return monitor;
  return hardware == VideoHardware::rbv ? raster_640x480 : raster_512x342;
}

int ScreenMode::row_bytes() const {
  if (is_own()) return own_mode().row_bytes;
  return is_card(hardware) ? toby::row_bytes(depth) : raster().width * raw(depth) / 8;
}

Address ScreenMode::base(Bytes ram_size) const {
  using address_map::slot_in_both_modes;
  switch (hardware) {
    case VideoHardware::compact: return Address{raw(ram_size)} - 0x5900;
    case VideoHardware::se30: return slot_in_both_modes(slot) + se30_video::first_pixel;
    case VideoHardware::rbv: return slot_in_both_modes(address_map::rbv_frame_buffer);
    case VideoHardware::toby: return slot_in_both_modes(slot) + toby::first_pixel;
    case VideoHardware::mdc824: return address_map::slot_space(slot) + mdc824::first_pixel;
    case VideoHardware::own: return own_mode().base;
  }
  return nil;
}

bool ScreenMode::holds(Address address, Bytes ram_size) const {
  const Address first = base(ram_size);
  if (hardware != VideoHardware::compact) return raw(address) >> 24 == raw(first) >> 24;
  return address - first < static_cast<std::uint32_t>(row_bytes() * raster().height);
}

}  // namespace macirq
