#pragma once

#include <map>
#include <memory>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

/// A span with no end. Sums of a few of them do not overflow.
constexpr Nanoseconds unbounded = 24h * 365 * 10;
constexpr std::int64_t countless = std::int64_t{1} << 40;

/// How closely the requests of a source can follow each other.
class Arrivals {
 public:
  /// One request, and no more.
  Arrivals() = default;
  /// In each `period` a `burst` of requests that are `gap` apart, all up to `jitter` late.
  explicit Arrivals(Time period, Time jitter = {}, std::int64_t burst = 1, Time gap = {});
  /// As close as they ever come in a capture.
  explicit Arrivals(std::shared_ptr<const std::vector<Nanoseconds>> capture);

  /// The least time from a request to the `count`th, of which it is the first.
  Nanoseconds span_of(std::int64_t count) const;
  /// The most in a span, with both its ends.
  std::int64_t within(Nanoseconds span) const;
  /// The most for each nanosecond, in the long run.
  double rate() const;

  /// Where in a capture `count` requests come closest: the number of the first, from 0.
  std::size_t densest(std::int64_t count) const;

 private:
  Nanoseconds period_ = unbounded;
  Nanoseconds jitter_{};
  std::int64_t burst_ = 1;
  Nanoseconds gap_{};
  std::shared_ptr<const std::vector<Nanoseconds>> capture_;
  std::shared_ptr<std::map<std::int64_t, std::size_t>> densest_;  // as each takes a pass over it
};

}  // namespace macirq::tb
