#pragma once

#include "hw/kernel/pin_driver.h"
#include "hw/kernel/target.h"
#include "models/chips/register_maps.h"
#include "models/core/clock.h"
#include "models/core/event_stream.h"

namespace macirq::hw {

/// The Apple Sound Chip with one FIFO, of which only the level is kept. Draining to half is a
/// request of the source "sound". Running dry is a lost one, and so is each further half FIFO of
/// silence.
class SoundChip : public Target {
 public:
  static constexpr std::uint32_t window = 0x1000;

  sc_core::sc_out<bool> irq_n{"irq_n"};

  SoundChip(const sc_core::sc_module_name& name, const Clock& cpu_clock, EventStream& events);

 private:
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  void write(const Access& access);
  void play_to(Time time);
  void wake();
  void plan();

  Clock samples_{asc::sample_rate};
  Time read_time_;
  Time write_time_;
  EventStream& events_;
  Name source_;
  bool playing_ = false;
  bool refilled_ = false;  // since it last asked
  Clocks sample_{};        // now playing
  Clocks level_{};
  Clocks dry_at_ = never;
  Clocks wake_at_ = never;
  Alarm wake_{"wake"};
  PinDriver<bool> driver_{irq_n};
};

}  // namespace macirq::hw
