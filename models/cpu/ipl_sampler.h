#pragma once

#include <deque>

#include "models/core/units.h"

namespace macirq {

/// The 68k's view of /IPL: two clocks behind the pins, with the edge to level 7 remembered.
class IplSampler {
 public:
  /// The pins show `level` from the edge that begins `clock`.
  void change(Clocks clock, Level level) {
    const Clocks seen = clock + 2_clk;
    if (!coming_.empty() && coming_.back().seen == seen) coming_.pop_back();  // never sampled
    coming_.push_back({seen, level});
  }

  /// When the view next changes.
  Clocks next_change() const { return coming_.empty() ? never : coming_.front().seen; }

  Clocks last_change() const { return coming_.back().seen; }

  /// The level to take at an instruction boundary at `now`, or Level::none. It counts as taken.
  Level take(Clocks now, Level mask) {
    for (; next_change() <= now; coming_.pop_front()) {
      const Level next = coming_.front().level;
      nmi_edge_ |= next == Level::highest && level_ != Level::highest;
      level_ = next;
    }
    if (nmi_edge_) {
      nmi_edge_ = false;
      return Level::highest;
    }
    return level_ > mask ? level_ : Level::none;
  }

 private:
  struct Change {
    Clocks seen;
    Level level;
  };

  std::deque<Change> coming_;
  Level level_ = Level::none;
  bool nmi_edge_ = false;
};

}  // namespace macirq
