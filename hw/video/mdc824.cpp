#include "hw/video/mdc824.h"

#include "models/chips/register_maps.h"

namespace macirq::hw {

Mdc824::Mdc824(const sc_core::sc_module_name& name, const VideoConfig& mode, EventStream& events)
    : Card(name, events, mode.name),
      vram_(mdc824::vram_size),
      retrace_(mode.monitor, mode.start, [this] {
        if (vbl_enabled_) request();
      }) {
  advertise_dmi();
}

Time Mdc824::access(const Access& access, Time start) {
  if (inspect(access)) return start;
  if (access.write) write_register(access.offset & ~3U, access.bytes[access.size - 1], start);
  return start;
}

// The registers read as 0.
bool Mdc824::inspect(const Access& access) {
  if (access.offset + std::uint64_t{access.size} <= vram_.size()) {
    access.copy(&vram_[access.offset]);
    return true;
  }
  if (!access.write) access.fill(0);
  return !access.write && access.offset >= vram_.size();
}

void Mdc824::write_register(std::uint32_t offset, std::uint8_t low_byte, Time time) {
  catch_up(time);
  if (offset == mdc824::vbl_control) vbl_enabled_ = (low_byte & mdc824::vbl_disabled) == 0;
  if (offset == mdc824::vbl_clear && (low_byte & 1) != 0) clear(time);
  if (offset == mdc824::depth) depth_ = static_cast<Depth>(1U << std::min(low_byte >> 3 & 7, 5));
}

}  // namespace macirq::hw
