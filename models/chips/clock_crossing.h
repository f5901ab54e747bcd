#pragma once

#include <vector>

#include "models/core/clock.h"

namespace macirq {

/// Times cycles to a bus that has a clock of its own. Each crosses a bridge, waits for an edge of
/// that clock, lasts `length` of its cycles, and ends at the next edge of the processor's.
class ClockCrossing {
 public:
  ClockCrossing(Hertz own, Hertz other, Time bridge, Clocks length)
      : own_(own),
        other_(other),
        bridge_(bridge),
        length_(length),
        period_{raw(own) / std::gcd(std::gcd(raw(own), raw(other)), Time::period::den)},
        spans_(period_ <= longest_period ? static_cast<std::size_t>(raw(period_)) : 0) {}

  Clocks end_of(Clocks start) {
    if (static_cast<std::size_t>(raw(start - period_began_)) >= spans_.size()) {
      if (spans_.empty()) return work_out(start);
      period_began_ = period_ * (start / period_);
    }
    std::uint8_t& span = spans_[static_cast<std::size_t>(raw(start - period_began_))];
    if (span != 0) return start + Clocks{span};
    const Clocks end = work_out(start);
    if (end - start <= 255_clk) span = static_cast<std::uint8_t>(raw(end - start));
    return end;
  }

 private:
  static constexpr Clocks longest_period{1 << 13};

  [[gnu::noinline]] Clocks work_out(Clocks start) const {
    return own_.next_edge(other_.edge(other_.next_edge(own_.edge(start) + bridge_) + length_));
  }

  Clock own_;
  Clock other_;
  Time bridge_;
  Clocks length_;
  // After this many of the processor's cycles both clocks have an edge on one whole picosecond, and
  // all repeats. So each phase is worked out once.
  Clocks period_;
  Clocks period_began_{};
  std::vector<std::uint8_t> spans_;  // small, for the host's cache
};

}  // namespace macirq
