#pragma once

#include <cstdint>
#include <numeric>

namespace macirq {

/// Scales counts that are not negative by a fraction, exactly. It divides by multiplying, which is
/// several times faster.
class Ratio {
 public:
  constexpr Ratio(std::int64_t times, std::int64_t over)
      : times_(static_cast<std::uint64_t>(times / std::gcd(times, over))),
        over_(static_cast<std::uint64_t>(over / std::gcd(times, over))),
        inverse_(~std::uint64_t{0} / over_) {}

  std::int64_t down(std::int64_t count) const { return scale(count, 0); }
  std::int64_t nearest(std::int64_t count) const { return scale(count, over_ / 2); }
  std::int64_t up(std::int64_t count) const { return scale(count, over_ - 1); }

 private:
  std::int64_t scale(std::int64_t count, std::uint64_t plus) const {
    const __uint128_t wide = __uint128_t{static_cast<std::uint64_t>(count)} * times_ + plus;
    // 64 bits cover a day at the stock clocks.
    return static_cast<std::int64_t>(wide >> 64 == 0 ? divided(static_cast<std::uint64_t>(wide))
                                                     : wide / over_);
  }
  std::uint64_t divided(std::uint64_t dividend) const {
    const auto at_most_one_short =
        static_cast<std::uint64_t>(__uint128_t{dividend} * inverse_ >> 64);
    return at_most_one_short + (dividend - at_most_one_short * over_ >= over_ ? 1 : 0);
  }

  std::uint64_t times_;
  std::uint64_t over_;
  std::uint64_t inverse_;
};

}  // namespace macirq
