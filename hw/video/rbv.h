#pragma once

#include "hw/kernel/pin_driver.h"
#include "hw/kernel/target.h"
#include "hw/via/interrupt_flags.h"
#include "hw/video/retrace.h"
#include "models/chips/video_fetches.h"
#include "models/core/event_stream.h"
#include "models/machine/machine.h"

namespace macirq::hw {

/// The IIci's RBV: VIA2's interrupt registers without its timers, and the control of video from
/// RAM, whose retrace is the source "video" and asks as slot 0. The flag for the slots is a level:
/// it is set for as long as an enabled line is low.
class Rbv : public Target, public InterruptFlags {
 public:
  static constexpr std::uint32_t window = 0x2000;

  sc_core::sc_in<std::uint8_t> slot_lines{"slot_lines"};
  sc_core::sc_in<bool> sound_irq_n{"sound_irq_n"};
  sc_core::sc_out<bool> video_n{"video_n"};  ///< a copy of slot 0's line, which is inside
  sc_core::sc_out<bool> irq_n{"irq_n"};

  Rbv(const sc_core::sc_module_name& name, const Machine& machine, VideoFetches& fetches,
      EventStream& events);

  void start(Time time_zero) { retrace_.start(time_zero); }

 protected:
  Time access(const Access& access, Time start) override;
  bool inspect(const Access& access) override;
  void write(std::uint32_t offset, std::uint8_t value, Time at);
  /// Drives /IRQ, after any change.
  virtual void update(Time at);
  bool shows_blanking(Time at) const;

  Time access_time_;
  PinDriver<bool> video_driver_{video_n};
  PinDriver<bool> irq_driver_{irq_n};

 private:
  SC_HAS_PROCESS(Rbv);

  std::uint8_t asking_slots() const;
  std::uint8_t flags() const;
  void follow_inputs();
  void begin_blanking();

  VideoFetches& fetches_;
  EventStream& events_;
  Name source_;
  std::uint8_t latched_flags_ = 0;
  std::uint8_t enables_ = 0;
  std::uint8_t slot_enables_ = 0;
  std::uint8_t video_;
  Retrace retrace_;
};

}  // namespace macirq::hw
