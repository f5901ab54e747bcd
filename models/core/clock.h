#pragma once

#include <numeric>

#include "models/core/units.h"

namespace macirq {

/// Converts between time and the cycles of a clock whose edge 0 is at power-on.
///
/// Macintosh periods are not whole picoseconds, so adding up a rounded period would drift.
/// Every conversion starts from the absolute count, and is off by less than a picosecond.
class Clock {
 public:
  explicit constexpr Clock(Hertz rate)
      : time_(Time::period::den / std::gcd(Time::period::den, raw(rate))),
        cycles_(raw(rate) / std::gcd(Time::period::den, raw(rate))) {}

  /// When `cycle` begins.
  Time edge(Clocks cycle) const { return Time{scale(raw(cycle), time_, 0, cycles_)}; }

  /// The first cycle that begins at or after `time`.
  Clocks next_edge(Time time) const {
    return Clocks{scale(time.count(), cycles_, time_ - 1, time_)};
  }

  /// The cycle in progress at `time`.
  Clocks cycle_at(Time time) const { return next_edge(time + Time{1}) - 1_clk; }

  /// The whole number of cycles nearest to `span`.
  Clocks nearest(Time span) const { return Clocks{scale(span.count(), cycles_, time_ / 2, time_)}; }

 private:
  /// (value * times + plus) / over, for a value that is not negative.
  static std::int64_t scale(std::int64_t value, std::int64_t times, std::int64_t plus,
                            std::int64_t over) {
    const auto wide = static_cast<__uint128_t>(value) * static_cast<std::uint64_t>(times) +
                      static_cast<std::uint64_t>(plus);
    const auto divisor = static_cast<std::uint64_t>(over);
    // The narrow division is several times faster, and covers a day at the stock clocks.
    return static_cast<std::int64_t>(wide >> 64 == 0 ? static_cast<std::uint64_t>(wide) / divisor
                                                     : wide / divisor);
  }

  std::int64_t time_;  // cycles_ cycles last exactly time_ picoseconds
  std::int64_t cycles_;
};

}  // namespace macirq
