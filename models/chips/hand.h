#pragma once

#include <algorithm>

#include "models/core/random.h"
#include "models/cpu/cell.h"

namespace macirq {

/// A hand that never rests: it moves the mouse in straight strokes between random places, near
/// enough to where it began that a pointer in the middle of any screen stays on it.
class Hand {
 public:
  explicit Hand(Seed seed) : random_(seed, "mouse") {}

  /// The next movement, which is never zero.
  Point step() {
    while (at_ == goal_) goal_ = Point::at(within(reach.h), within(reach.v));
    const int speed = 7 + within(5);
    const Point move = Point::at(std::clamp(goal_.h - at_.h, -speed, speed),
                                 std::clamp(goal_.v - at_.v, -speed, speed));
    at_ = Point::at(at_.h + move.h, at_.v + move.v);
    return move;
  }

 private:
  static constexpr Point reach = Point::at(230, 150);

  int within(int limit) { return static_cast<int>(random_.between(-limit, limit)); }

  Random random_;
  Point at_;
  Point goal_;
};

}  // namespace macirq
