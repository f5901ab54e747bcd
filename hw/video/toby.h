#pragma once

#include <array>
#include <vector>

#include "hw/nubus/card.h"
#include "hw/video/retrace.h"

namespace macirq::hw {

/// The Macintosh II Video Card, fitted with 512 KB, on a 13-inch monitor. It decodes 20 address
/// bits. While enabled, it latches a request of the source "video" as each blanking begins.
class Toby : public Card {
 public:
  using Colour = std::array<std::uint8_t, 3>;  ///< red, green, blue

  static constexpr Raster raster = raster_640x480;

  /// `first_retrace` is as Retrace takes it.
  Toby(const sc_core::sc_module_name& name, EventStream& events,
       std::optional<Time> first_retrace = {});

  void start(Time time_zero) override { retrace_.start(time_zero); }

  Depth depth() const;
  /// What the monitor shows at a point, through the colour table.
  Colour colour_at(int x, int y) const;

 private:
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  bool grant(std::uint32_t offset, tlm::tlm_dmi& dmi, DmiTiming* timing) override;
  void write_register(std::uint32_t offset, std::uint8_t value, Time time);
  std::uint8_t read_register(std::uint32_t offset, Time time) const;

  Storage vram_;
  std::array<std::uint8_t, 16> control_{};
  std::array<Colour, 256> clut_{};
  std::uint8_t clut_index_ = 0;
  unsigned clut_component_ = 0;
  bool vbl_enabled_ = false;
  Retrace retrace_;
};

}  // namespace macirq::hw
