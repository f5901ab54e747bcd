#pragma once

#include <algorithm>

#include "models/core/cell.h"
#include "models/core/random.h"

namespace macirq {

/// A hand that never rests: it moves the mouse in straight strokes between random places, near
/// enough to where it began that a pointer in the middle of any screen stays on it. If it is
/// given a `path`, it makes those steps, and then goes to and fro along the last.
class Hand {
 public:
  /// The most pixels that a step has on either axis.
  static constexpr int top_speed = 12;
  /// How far it strays from where it began.
  static constexpr Point reach = Point::at(230, 150);

  explicit Hand(Seed seed, std::vector<Point> path = {})
      : random_(seed, "mouse"), path_(std::move(path)) {}

  /// The next movement, which is never zero.
  Point step() {
    if (taken_ < path_.size()) return path_[taken_++];
    if (!path_.empty()) return path_.back() = Point::at(-path_.back().h, -path_.back().v);
    while (at_ == goal_) goal_ = Point::at(within(reach.h), within(reach.v));
    const int speed = top_speed - 5 + within(5);
    const Point move = Point::at(std::clamp(goal_.h - at_.h, -speed, speed),
                                 std::clamp(goal_.v - at_.v, -speed, speed));
    at_ = Point::at(at_.h + move.h, at_.v + move.v);
    return move;
  }

 private:
  int within(int limit) { return static_cast<int>(random_.between(-limit, limit)); }

  Random random_;
  std::vector<Point> path_;
  std::size_t taken_ = 0;
  Point at_;
  Point goal_;
};

}  // namespace macirq
