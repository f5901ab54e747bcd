#pragma once

#include <algorithm>
#include <utility>

#include "models/m68k/caches.h"

namespace macirq {

/// The entries of the instruction cache that the OS's routines would have taken, were they 68k
/// code. Each routine has a place of its own, and runs straight on from there.
class Footprint {
 public:
  /// An entry of the cache.
  enum class Place : std::uint8_t {};

  /// `work_for_a_long` is what four bytes of code do.
  explicit Footprint(Clocks work_for_a_long) : per_long_(std::max(work_for_a_long, 1_clk)) {}

  /// The routines lie side by side in ROM, where real ones would be far apart.
  static Place place_of(Address entry) { return static_cast<Place>(raw(entry) / 4 * 23); }

  void add(Clocks work) { work_ += work; }
  /// Returns where the code had got to.
  Place go_to(Place place) {
    settle();
    return std::exchange(place_, place);
  }
  /// A bit for each entry since the last call.
  std::uint64_t take() {
    settle();
    return std::exchange(entries_, 0);
  }

 private:
  void settle() {
    constexpr unsigned all = m68k::Cache::longs;
    if (work_ == 0_clk) return;
    const std::int64_t longs = (std::exchange(work_, {}) + per_long_ - 1_clk) / per_long_;
    const std::uint64_t run = longs < all ? (std::uint64_t{1} << longs) - 1 : ~std::uint64_t{0};
    const unsigned first = raw(place_) % all;
    entries_ |= run << first | run >> (all - first) % all;
    place_ = static_cast<Place>(first + longs);
  }

  Clocks per_long_;
  Clocks work_{};
  Place place_{};
  std::uint64_t entries_ = 0;
};

}  // namespace macirq
