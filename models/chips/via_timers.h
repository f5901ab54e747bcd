// The 6522's two timers. Neither ticks: each knows when it next passes zero, and works out its
// count from the cycle that it is asked about.
#pragma once

#include <cstdint>

#include "models/core/units.h"

namespace macirq::via {

/// Loaded with N in cycle 0, the counter shows N in cycle 1 and $FFFF in cycle N + 2, which is the
/// time-out. It then takes the latch again, in either mode.
class Timer1 {
 public:
  std::uint16_t latch = 0xFFFF;

  void start(Clocks now) {
    timeout_ = now + period();
    armed_ = true;
    pb7_ = false;
  }

  /// Returns the cycle of the last time-out after `from` and up to `to` that sets the flag, or
  /// `never`.
  Clocks advance(Clocks from, Clocks to, bool free_running) {
    if (timeout_ == from && to > from) timeout_ += period();  // a latch written then still counts
    if (timeout_ > to || to == from) return never;
    const std::int64_t further = (to - timeout_) / period();
    const Clocks last = timeout_ + period() * further;
    Clocks flagged = never;
    if (armed_) {
      flagged = free_running ? last : timeout_;
      if (!free_running || further % 2 == 0) pb7_ = !pb7_;
      armed_ = free_running;
    }
    timeout_ = last == to ? last : last + period();
    return flagged;
  }

  /// Leaving free-running mode in the very cycle of a time-out makes that one the last.
  void enter_one_shot(Clocks now) { armed_ = armed_ && timeout_ != now; }
  void raise_pb7() { pb7_ = true; }

  std::uint16_t count(Clocks now) const {
    return static_cast<std::uint16_t>(raw(timeout_ - now) - 1);
  }
  bool pb7() const { return pb7_; }
  Clocks next_flag(Clocks now) const {
    if (!armed_) return never;
    return timeout_ == now ? now + period() : timeout_;
  }

 private:
  Clocks period() const { return Clocks{latch + 2}; }

  Clocks timeout_{0x10000};
  bool armed_ = false;
  bool pb7_ = true;
};

/// Counts like Timer1, or counts pulses on PB6, and goes on down from $FFFF with no reload.
class Timer2 {
 public:
  std::uint8_t latch_low = 0xFF;

  void start(Clocks now, std::uint8_t high) {
    armed_ = true;
    restart(now, static_cast<std::uint16_t>(high << 8 | latch_low));
  }

  /// The count that ends this cycle is still made in the old mode.
  void count_pulses(Clocks now, bool pulses) {
    if (pulses == pulses_) return;
    const std::uint16_t next = count(now + 1_clk);
    const Clocks timeout = timeout_;
    pulses_ = pulses;
    restart(now, next);
    if (timeout == now + 1_clk) timeout_ = timeout;
  }

  /// A falling edge on PB6. Returns whether it sets the flag.
  bool pulse() { return pulses_ && value_-- == 0 && disarm(); }

  /// Returns the cycle of the time-out if it is not after `to`, else `never`.
  Clocks advance(Clocks to) {
    const Clocks timeout = timeout_;
    return timeout <= to && disarm() ? timeout : never;
  }

  std::uint16_t count(Clocks now) const {
    return pulses_ || now < since_ ? value_
                                   : static_cast<std::uint16_t>(value_ - raw(now - since_));
  }
  Clocks next_flag() const { return timeout_; }

 private:
  void restart(Clocks now, std::uint16_t value) {
    value_ = value;
    since_ = now + 1_clk;
    timeout_ = armed_ && !pulses_ ? since_ + Clocks{value + 1} : never;
  }

  bool disarm() {
    const bool was_armed = armed_;
    armed_ = false;
    timeout_ = never;
    return was_armed;
  }

  std::uint16_t value_ = 0xFFFF;  // the count in cycle since_
  Clocks since_{};
  Clocks timeout_ = never;
  bool armed_ = false;
  bool pulses_ = false;
};

}  // namespace macirq::via
