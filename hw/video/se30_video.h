#pragma once

#include <vector>

#include "hw/nubus/card.h"
#include "hw/video/retrace.h"
#include "models/chips/register_maps.h"

namespace macirq::hw {

/// The SE/30's video: VRAM on an 8-bit port of the processor's bus, and a retrace request that
/// VIA1's port B enables and clears.
class Se30Video : public Card {
 public:
  sc_core::sc_in<std::uint8_t> control_lines{"control_lines"};

  /// Each byte takes `byte_time` of `clock`.
  Se30Video(const sc_core::sc_module_name& name, Hertz clock, Clocks byte_time, EventStream& events,
            std::optional<Time> first_retrace = {})
      : Card(name, events, "video"),
        clock_(clock),
        byte_time_(byte_time),
        retrace_(raster_512x342, first_retrace, [this] {
          if (enabled()) request();
        }) {
    SC_METHOD(follow_control);
    sensitive << control_lines;
  }

  void start(Time time_zero) override { retrace_.start(time_zero); }

 private:
  SC_HAS_PROCESS(Se30Video);

  bool enabled() const { return (control_lines.read() & se30_video::vbl_disable) == 0; }

  void follow_control() {
    if (!enabled()) clear(kernel_time());
  }

  Time access(const Access& access, Time start) override {
    inspect(access);
    return start + clock_.edge(byte_time_ * access.size);
  }

  bool inspect(const Access& access) override {
    const std::uint32_t offset = access.offset % se30_video::vram_size;
    if (access.size > se30_video::vram_size - offset) return false;
    access.copy(&vram_[offset]);
    return true;
  }

  Clock clock_;
  Clocks byte_time_;
  std::vector<std::uint8_t> vram_ = std::vector<std::uint8_t>(se30_video::vram_size);
  Retrace retrace_;
};

}  // namespace macirq::hw
