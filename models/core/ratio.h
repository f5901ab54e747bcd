#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace macirq {

/// Scales counts that are not negative by a fraction, exactly.
///
/// Division is slow, so it multiplies by the fraction in fixed point. That is short by less than
/// one in its last place, which cannot change the result for a count below a known limit.
class Ratio {
 public:
  constexpr Ratio(std::int64_t times, std::int64_t over)
      : times_(static_cast<std::uint64_t>(times / std::gcd(times, over))),
        over_(static_cast<std::uint64_t>(over / std::gcd(times, over))),
        whole_(times_ / over_),
        zeros_(leading_zeros(times_ % over_, over_)),
        fraction_(static_cast<std::uint64_t>((Wide{times_ % over_} << (64 + zeros_)) / over_)),
        limit_(static_cast<std::uint64_t>(
            std::min((Wide{1} << (64 + zeros_)) / over_, Wide{INT64_MAX}))) {}

  std::int64_t down(std::int64_t count) const {
    const auto n = static_cast<std::uint64_t>(count);
    return n < limit_ ? with_whole(n, Wide{n} * (fraction_ + 1)) : divide(n, 0);
  }
  std::int64_t up(std::int64_t count) const {
    const auto n = static_cast<std::uint64_t>(count);
    return n < limit_ ? with_whole(n, Wide{n} * fraction_ - 1) + 1 : divide(n, over_ - 1);
  }
  std::int64_t nearest(std::int64_t count) const {
    return divide(static_cast<std::uint64_t>(count), over_ / 2);
  }

 private:
  using Wide = __uint128_t;

  static constexpr unsigned leading_zeros(std::uint64_t part, std::uint64_t over) {
    unsigned zeros = 0;
    while (part != 0 && part << (zeros + 1) < over) ++zeros;
    return zeros;
  }
  std::int64_t with_whole(std::uint64_t n, Wide part) const {
    return static_cast<std::int64_t>(n * whole_) +
           (static_cast<std::int64_t>(part >> 64) >> zeros_);
  }
  [[gnu::cold, gnu::noinline, gnu::pure]] std::int64_t divide(std::uint64_t n,
                                                              std::uint64_t plus) const {
    return static_cast<std::int64_t>((Wide{n} * times_ + plus) / over_);
  }

  std::uint64_t times_;
  std::uint64_t over_;
  std::uint64_t whole_;
  unsigned zeros_;          // after the point
  std::uint64_t fraction_;  // the 64 bits after those
  std::uint64_t limit_;     // 17 hours of picoseconds, for the clock of a Macintosh II
};

}  // namespace macirq
