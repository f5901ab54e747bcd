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
  Time edge(Clocks cycle) const { return Time{scale(raw(cycle), time_.value, 0, cycles_)}; }

  /// The first cycle that begins at or after `time`.
  Clocks next_edge(Time time) const {
    return Clocks{scale(time.count(), cycles_.value, time_.value - 1, time_)};
  }

  /// The cycle in progress at `time`.
  Clocks cycle_at(Time time) const { return next_edge(time + Time{1}) - 1_clk; }

  /// The whole number of cycles nearest to `span`.
  Clocks nearest(Time span) const {
    return Clocks{scale(span.count(), cycles_.value, time_.value / 2, time_)};
  }

 private:
  /// Divides by multiplying, which is several times faster.
  struct Divisor {
    explicit constexpr Divisor(std::int64_t by)
        : value(static_cast<std::uint64_t>(by)), inverse(~std::uint64_t{0} / value) {}

    std::uint64_t into(std::uint64_t dividend) const {
      const auto at_most_one_short =
          static_cast<std::uint64_t>(__uint128_t{dividend} * inverse >> 64);
      return at_most_one_short + (dividend - at_most_one_short * value >= value ? 1 : 0);
    }

    std::uint64_t value;
    std::uint64_t inverse;
  };

  /// (value * times + plus) / over, for a value that is not negative.
  static std::int64_t scale(std::int64_t value, std::uint64_t times, std::uint64_t plus,
                            const Divisor& over) {
    const __uint128_t wide = __uint128_t{static_cast<std::uint64_t>(value)} * times + plus;
    // 64 bits cover a day at the stock clocks.
    return static_cast<std::int64_t>(wide >> 64 == 0 ? over.into(static_cast<std::uint64_t>(wide))
                                                     : wide / over.value);
  }

  Divisor time_;  // cycles_ cycles last exactly time_ picoseconds
  Divisor cycles_;
};

}  // namespace macirq
