#pragma once

#include "hw/rtl/block.h"
#include "models/core/clock.h"

namespace macirq::hw {

/// The clocks that a design has beside its block's own. Each is low at power-on, and high for half
/// of its time. An edge's time comes from its number, so none drifts.
class FurtherClocks {
 public:
  FurtherClocks(const RtlBlock& block, const std::vector<Hertz>& rates);

  bool are_none() const { return clocks_.empty(); }
  /// Time::max() if there are none.
  Time next_edge() const { return next_edge_; }
  /// Changes the port of each that has that edge.
  void take_next_edge();
  /// A few cycles of each, in no time, for reset to take hold.
  void run_in_reset(RtlBlock& block) const;

 private:
  struct Running {
    RtlBlock::Port port;
    Clock halves;
    Clocks next{1};
    Time at = halves.edge(next);
  };

  std::vector<Running> clocks_;
  Time next_edge_ = Time::max();
};

}  // namespace macirq::hw
