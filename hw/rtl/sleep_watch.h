#pragma once

#include "hw/rtl/block.h"

namespace macirq::hw {

/// Finds when a block may sleep: once a full clock with the same inputs has left its whole state
/// unchanged, as every later clock would do the same. Edges are counted, two to a clock.
class SleepWatch {
 public:
  SleepWatch(RtlBlock& block, bool may_sleep) : block_(block), may_sleep_(may_sleep) {}

  void before_edge(std::int64_t edge) {
    if (edge == remember_at_ && may_sleep_) block_.remember_state();
  }

  /// `edge` is the one that comes next.
  bool finds_rest_before(std::int64_t edge) {
    // A block that has not settled after a few clocks likely has a counter, and is seldom looked
    // at.
    constexpr unsigned eager_clocks = 16;
    constexpr std::int64_t edges_between_looks = 512;
    if (edge != remember_at_ + 2 || !may_sleep_) return false;
    remember_at_ = edge + (++restless_clocks_ < eager_clocks ? 0 : edges_between_looks);
    return block_.state_is_as_remembered();
  }

  /// Its inputs have changed.
  void begin_again_at(std::int64_t edge) {
    remember_at_ = edge;
    restless_clocks_ = 0;
  }

 private:
  RtlBlock& block_;
  bool may_sleep_;
  std::int64_t remember_at_ = 0;
  unsigned restless_clocks_ = 0;
};

}  // namespace macirq::hw
