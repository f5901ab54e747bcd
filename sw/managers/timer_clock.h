// The Time Manager's hardware: a clock and an alarm, both on VIA1.
//
// Apple's uses timer 2 alone, and makes up for the counts that each reload loses. Here timer 1 runs
// free as the clock, so a reload loses nothing at any processor speed.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Its routines need interrupts masked. Counts are of the VIA's clock, since start().
class TimerClock {
 public:
  explicit TimerClock(const Os& os);

  /// `alarm_handler` must call silence().
  void start(Address alarm_handler) const;

  /// The counter has 16 bits and one flag, so a mask of over 83.7 ms may cost the clock that much.
  Clocks read() const;

  /// Rings at the first grain by which `due` has surely come, or sooner if that is far off. If it
  /// has come, rings at once.
  void set_alarm(Microseconds due) const;
  void silence() const;
  bool has_come(Microseconds due) const;

  /// The time at which a count begins, rounded down.
  Microseconds time_of(Clocks count) const;

 private:
  Cell<std::uint8_t> at(via::Register reg) const { return via_register(os_.model.via1, reg); }
  Clocks count_at(Microseconds time) const;

  Os os_;
  Address state_;
};

}  // namespace macirq::sw
