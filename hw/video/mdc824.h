#pragma once

#include <vector>

#include "hw/nubus/card.h"
#include "hw/video/retrace.h"
#include "models/machine/machine.h"
#include "models/machine/screen.h"

namespace macirq::hw {

/// An assumed card, idealised from the Display Card 8*24: 2 MB of plain VRAM, whole longs for
/// 32-bit pixels, and separate registers to enable its retrace request and to clear it.
class Mdc824 : public Card {
 public:
  Mdc824(const sc_core::sc_module_name& name, const VideoConfig& mode, EventStream& events);

  void start(Time time_zero) override { retrace_.start(time_zero); }

  bool takes_blocks() const override { return true; }
  Depth depth() const { return depth_; }

 private:
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  bool grant(std::uint32_t offset, tlm::tlm_dmi& dmi, DmiTiming* /*timing*/) override {
    return grant_part(vram_, 0, offset, dmi);
  }
  void write_register(std::uint32_t offset, std::uint8_t low_byte, Time time);

  Storage vram_;
  Depth depth_{1};
  bool vbl_enabled_ = false;
  Retrace retrace_;
};

}  // namespace macirq::hw
