#pragma once

#include "models/chips/register_maps.h"

namespace macirq {

/// A typist who never rests: presses a key in each `period`, and lets it go half a period later.
class Typist {
 public:
  /// The code of the `n`th key, from 0. They go round the keys of the main block.
  static constexpr std::uint8_t key(std::int64_t n) {
    return static_cast<std::uint8_t>(n * 7 % 48);
  }

  explicit Typist(Time period) : period_(period) {}

  void start(Time at) { next_ = at + period_ / 2; }

  /// When the movement is made that take() will give.
  Time next() const { return next_; }
  std::uint8_t take() {
    next_ += period_ / 2;
    const std::int64_t movement = taken_++;
    return movement % 2 == 0 ? key(movement / 2) : key(movement / 2) | key_went_up;
  }

 private:
  Time period_;
  Time next_ = Time::max();
  std::int64_t taken_ = 0;
};

}  // namespace macirq
