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
    if (edge != remember_at_ + 2 || !may_sleep_) return false;
    // A look at a large memory costs as much as many edges, and waits for as many.
    constexpr std::size_t bytes_worth_a_clock = 256;
    not_before_ =
        edge + 2 * static_cast<std::int64_t>(block_.remembered_size() / bytes_worth_a_clock /
                                             eager_clocks * eager_clocks);
    ++restless_clocks_;
    remember_at_ = std::max(edge + (is_eager() ? 0 : edges_between_looks), not_before_);
    const bool rests = block_.state_is_as_remembered();
    vain_looks_ = rests ? 0 : std::min(vain_looks_ + 1, most_vain_looks);
    return rests;
  }

  /// Whether it is small enough to be looked at after each change of its inputs.
  bool may_look_at_once() const {
    constexpr std::size_t most_bytes = 4096;
    return may_sleep_ && block_.remembered_size() <= most_bytes;
  }

  /// The first edge from `edge` on that it must be told of.
  std::int64_t next_look(std::int64_t edge) const {
    return may_sleep_ ? std::max(remember_at_, edge) : std::numeric_limits<std::int64_t>::max();
  }

  /// Its inputs have changed.
  void begin_again_at(std::int64_t edge) {
    restless_clocks_ = 0;
    remember_at_ = std::max(edge + (is_eager() ? 0 : edges_between_looks), not_before_);
  }

 private:
  // A block that has not settled a few clocks after a change, or after any of many changes, likely
  // has a counter, and is seldom looked at.
  static constexpr unsigned eager_clocks = 16;
  static constexpr unsigned most_vain_looks = 1024;
  static constexpr std::int64_t edges_between_looks = 512;
  bool is_eager() const { return restless_clocks_ < eager_clocks && vain_looks_ < most_vain_looks; }

  RtlBlock& block_;
  bool may_sleep_;
  std::int64_t remember_at_ = 0;
  std::int64_t not_before_ = 0;
  unsigned restless_clocks_ = 0;  // since its inputs changed
  unsigned vain_looks_ = 0;       // since it last rested
};

}  // namespace macirq::hw
