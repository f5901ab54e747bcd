#pragma once

#include <vector>

#include "models/core/units.h"

namespace macirq {

/// The 68k's view of /IPL. It samples the pins at each clock, and a level counts once two samples
/// in a row agree. The edge to level 7 is remembered.
class IplSampler {
 public:
  static constexpr Clocks delay{2};

  /// The pins show `level` from the edge that begins `clock`. Returns when that may be seen.
  Clocks change(Clocks clock, Level level) {
    const Clocks seen = clock + delay;
    if (!coming_.empty() && coming_.back().seen == seen) coming_.pop_back();  // never sampled
    if (coming_.empty() || coming_.back().level != level) coming_.push_back({seen, level});
    return seen;
  }

  /// When the view may next change.
  Clocks next_change() const { return coming_.empty() ? never : coming_.front().seen; }
  /// Whether the pins already show less than `level`.
  bool will_fall_below(Level level) const {
    return !coming_.empty() && coming_.back().level < level;
  }

  /// The level to take at an instruction boundary at `now`, or Level::none. It counts as taken.
  Level take(Clocks now, Level mask) {
    while (next_change() <= now) {
      const Change next = coming_.front();
      coming_.erase(coming_.begin());
      if (next_change() < next.seen + delay) continue;  // it was sampled only once
      nmi_edge_ |= next.level == Level::highest && level_ != Level::highest;
      level_ = next.level;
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

  std::vector<Change> coming_;  // seldom more than one
  Level level_ = Level::none;
  bool nmi_edge_ = false;
};

}  // namespace macirq
