#pragma once

#include "models/core/ratio.h"
#include "models/core/units.h"

namespace macirq {

/// Converts between time and the cycles of a clock whose edge 0 is at power-on.
///
/// Macintosh periods are not whole picoseconds, so adding up a rounded period would drift.
/// Every conversion starts from the absolute count, and is off by less than a picosecond.
class Clock {
 public:
  explicit constexpr Clock(Hertz rate)
      : rate_(rate),
        to_time_(Time::period::den, raw(rate)),
        to_cycles_(raw(rate), Time::period::den) {}

  Hertz rate() const { return rate_; }

  /// When `cycle` begins.
  Time edge(Clocks cycle) const { return Time{to_time_.down(raw(cycle))}; }

  /// The first cycle that begins at or after `time`.
  Clocks next_edge(Time time) const { return Clocks{to_cycles_.up(time.count())}; }

  /// The cycle in progress at `time`.
  Clocks cycle_at(Time time) const { return next_edge(time + Time{1}) - 1_clk; }

  /// The whole number of cycles nearest to `span`.
  Clocks nearest(Time span) const { return Clocks{to_cycles_.nearest(span.count())}; }

 private:
  Hertz rate_;
  Ratio to_time_;
  Ratio to_cycles_;
};

}  // namespace macirq
