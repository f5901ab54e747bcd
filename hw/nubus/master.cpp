#include "hw/nubus/master.h"

namespace macirq::hw::nubus {

void Master::rise(const State& bus, Time at) {
  asserted = {};
  if (is_in_transfer_) {
    asserted.ad = written_;
  } else if (const std::optional<Order> order = order_for(bus.cycle)) {
    const bool has_won = is_asking_ && contended_ >= contest && wins(id_, bus.before.arb);
    const bool owns = is_holding_ || has_won || (is_parked_ && !is_asking_ && !order->locks);
    if (owns && !bus.is_busy()) {
      asserted = order->start_cycle;
      written_ = order->written;
      is_asking_ = is_holding_ = order->locks;
      is_parked_ = true;
      is_in_transfer_ = !asserted.is_attention();
      begin(bus.cycle);
    } else if (!owns && !bus.before.rqst) {
      is_asking_ = true;
    }
  }
  asserted.rqst = is_asking_;
  see(bus.lines, at);
}

void Master::see(const Levels& lines, Time /*at*/) {
  asserted.arb = is_asking_ ? bid(id_, lines.arb) : 0;
}

// Each start cycle begins a new contest among those that still ask.
void Master::fall(const State& bus, Time /*at*/) {
  contended_ = is_asking_ && !bus.lines.start ? contended_ + 1_clk : 0_clk;
  if (bus.lines.rqst && !is_asking_) is_parked_ = false;
  if (!is_in_transfer_ || bus.is_busy()) return;
  is_in_transfer_ = false;
  end(bus.latest);
}

}  // namespace macirq::hw::nubus
