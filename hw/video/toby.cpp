#include "hw/video/toby.h"

#include "models/chips/register_maps.h"

namespace macirq::hw {
namespace {

constexpr std::uint32_t decoded_bits = 0xF'FFFF;

constexpr bool in_vram(std::uint32_t offset, std::uint32_t size) {
  return offset < toby::vram_size && size <= toby::vram_size - offset;
}

constexpr std::size_t control_index(std::uint32_t offset) { return (offset - toby::control) / 4; }

}  // namespace

Toby::Toby(const sc_core::sc_module_name& name, EventStream& events,
           std::optional<Time> first_retrace)
    : Card(name, events, "video"), vram_(toby::vram_size), retrace_(raster, first_retrace, [this] {
        if (vbl_enabled_) request();
      }) {
  advertise_dmi();
}

// VRAM is dual-ported, so the beam never delays the processor and no event touches it.
Time Toby::access(const Access& access, Time start) {
  const std::uint32_t offset = access.offset & decoded_bits;
  if (in_vram(offset, access.size)) {
    access.copy(&vram_[offset]);
  } else if (access.write) {
    write_register(offset & ~3U, static_cast<std::uint8_t>(~access.bytes[0]), start);
  } else {
    access.fill(read_register(offset & ~3U, start));
  }
  return start;
}

bool Toby::inspect(const Access& access) {
  const std::uint32_t offset = access.offset & decoded_bits;
  if (in_vram(offset, access.size)) {
    access.copy(&vram_[offset]);
    return true;
  }
  if (access.write || offset < toby::vram_size) return false;
  access.fill(read_register(offset & ~3U, kernel_time()));
  return true;
}

bool Toby::grant(std::uint32_t offset, tlm::tlm_dmi& dmi, DmiTiming* /*timing*/) {
  return grant_part(vram_, offset & ~decoded_bits, offset, dmi);
}

void Toby::write_register(std::uint32_t offset, std::uint8_t value, Time time) {
  catch_up(time);
  if (control_index(offset) < control_.size()) {
    control_[control_index(offset)] = value;
  } else if (offset == toby::clut_index) {
    clut_index_ = value;
    clut_component_ = 0;
  } else if (offset == toby::clut_data) {
    clut_[clut_index_].at(clut_component_) = value;
    clut_component_ = (clut_component_ + 1) % 3;
    if (clut_component_ == 0) ++clut_index_;
  } else if (offset == toby::vbl_enable) {
    clear(time);
    vbl_enabled_ = true;
  } else if (offset == toby::vbl_disable) {
    vbl_enabled_ = false;  // a pending request stays
  }
}

std::uint8_t Toby::read_register(std::uint32_t offset, Time time) const {
  return offset == toby::status && !retrace_.is_blanking(time) ? 1 : 0;
}

Depth Toby::depth() const {
  return static_cast<Depth>(1U << (control_[control_index(toby::depth)] >> 4 & 3));
}

// Below 8 bits, a pixel supplies the top bits of the index.
Toby::Colour Toby::colour_at(int x, int y) const {
  const int bits = raw(depth());
  const int offset = y * toby::row_bytes(depth()) + x * bits / 8;
  const std::uint8_t byte =
      vram_[(toby::first_pixel + static_cast<std::size_t>(offset)) % vram_.size()];
  return clut_[static_cast<std::uint8_t>(byte << x * bits % 8 & 0xFF00 >> bits)];
}

}  // namespace macirq::hw
