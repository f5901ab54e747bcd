// The Time Manager's hardware: VIA1's timer 2, as both its clock and its alarm. Timer 1 belongs to
// sound software.
//
// The counter is the clock, since it goes on counting after a time-out. Setting the alarm reloads
// it, and the counts that pass between the last reading and the reload are made up for. How many
// those are is measured at start-up.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Its routines need interrupts masked. Counts are of the VIA's clock, since start().
class TimerClock {
 public:
  /// With nothing due sooner, the alarm rings at each multiple of this, 83.3 ms. The counter has 16
  /// bits and one flag, so an alarm that waits as long costs the clock 83.7 ms.
  static constexpr Clocks turn{0xFF00};

  explicit TimerClock(const Os& os);

  /// `alarm_handler` must call stop_alarm().
  void start(Address alarm_handler) const;

  Clocks read() const;

  /// Reads the clock. set_alarm() must follow, and be given that reading.
  Clocks stop_alarm() const;
  /// Rings at the first grain by which `due` has surely come, or at the next turn if that is far
  /// off or there is none. If it has come, rings at once.
  void set_alarm(std::optional<Microseconds> due, Clocks stopped_at) const;

  bool has_come(Microseconds due, Clocks now) const;
  /// The time at which a count begins, rounded down.
  Microseconds time_of(Clocks count) const;

 private:
  Cell<std::uint8_t> at(via::Register reg) const { return via_register(os_.model.via1, reg); }
  void measure_reload() const;
  std::uint16_t read_counter() const;
  Clocks time_out() const;
  Clocks read_clearing(Clocks time_out) const;
  Clocks read_again(Clocks time_out, Clocks last_reading) const;
  void reload(Clocks wait, Clocks time_out, Clocks last_reading) const;
  Clocks count_at(Microseconds time) const;

  Os os_;
  Address state_;
};

}  // namespace macirq::sw
