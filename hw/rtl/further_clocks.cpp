#include "hw/rtl/further_clocks.h"

namespace macirq::hw {

FurtherClocks::FurtherClocks(const RtlBlock& block, const std::vector<Hertz>& rates) {
  for (const Hertz rate : rates) {
    clocks_.push_back(
        {block.port(further_clock_port(clocks_.size())), Clock(Hertz{2 * raw(rate)})});
    next_edge_ = std::min(next_edge_, clocks_.back().at);
  }
}

void FurtherClocks::take_next_edge() {
  const Time now = std::exchange(next_edge_, Time::max());
  for (Running& clock : clocks_) {
    if (clock.at == now) {
      clock.port.set_level(raw(clock.next) % 2 == 1);
      clock.at = clock.halves.edge(clock.next += 1_clk);
    }
    next_edge_ = std::min(next_edge_, clock.at);
  }
}

void FurtherClocks::run_in_reset(RtlBlock& block) const {
  for (int edge = 0; edge < 8 && !are_none(); ++edge) {
    for (const Running& clock : clocks_) clock.port.set_level(edge % 2 == 0);
    block.eval({});
  }
}

}  // namespace macirq::hw
