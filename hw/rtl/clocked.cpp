#include "hw/rtl/clocked.h"

namespace macirq::hw {

ClockedRtl::ClockedRtl(const char* name, const RtlDesign& design, EventStream& events,
                       const Shape& shape, bool may_sleep)
    : block(name, design, events),
      quarters_(Hertz{4 * raw(shape.rate)}),
      further_(block, design.further_clocks),
      trailing_quarter_(shape.trailing_quarter),
      watch_(block, may_sleep && !design.has_hidden_state && further_.are_none()),
      next_own_time_(time_of(next_edge_)),
      next_time_(std::min(next_own_time_, further_.next_edge())) {}

Time ClockedRtl::time_of(std::int64_t edge) const {
  return quarters_.edge(Clocks{edge / 2 * 4 + edge % 2 * trailing_quarter_});
}

// Returns whether the outputs changed.
bool ClockedRtl::bring_to(Time time) {
  due.cancel();
  if (!was_reset_) reset();
  run_to(time);
  if (take_inputs()) {
    block.eval(time);
    stay_awake();
  }
  if (asleep_ && must_stay_awake()) stay_awake();
  if (!outputs_differ()) return false;
  drive_outputs(time);
  stay_awake();
  return true;
}

void ClockedRtl::update() {
  if (!bring_to(kernel_time())) {
    for (const Time limit = next_event(); !asleep_ && next_time_ < limit;) {
      const Time at = next_time_;
      step(at);
      if (outputs_differ()) return due.set(at);
    }
  }
  if (!asleep_) due.set(next_time_);
}

// Logic with no registers is at rest at once, and a trial clock shows that without the kernel.
void ClockedRtl::take_change(Time at, const RtlBlock::Port& clock) {
  bring_to(at);
  asleep_ = asleep_ || (watch_.may_look_at_once() &&
                        block.would_rest(clock, [this] { return !outputs_differ(); }));
  if (!asleep_) due.set(next_time_);
}

// Before power-on, and so in no time.
void ClockedRtl::reset() {
  was_reset_ = true;
  take_inputs();
  set_reset(true);
  for (int clock = 0; clock < reset_clocks; ++clock) {
    make_edge(Edge::trailing, {}, {});
    make_edge(Edge::leading, {}, {});
    further_.run_in_reset(block);
  }
  set_reset(false);
  block.eval({});
  stay_awake();
}

// A sleeper skips whole clocks. An edge that is then left changes nothing, and is made late.
void ClockedRtl::run_to(Time time) {
  if (block.has_stopped()) return;
  if (asleep_) {
    const std::int64_t quarter = raw(quarters_.cycle_at(time));
    const std::int64_t first_to_come = quarter / 4 * 2 + (quarter % 4 < trailing_quarter_ ? 1 : 2);
    next_edge_ += std::max<std::int64_t>(first_to_come - next_edge_, 0) / 2 * 2;
    next_time_ = next_own_time_ = time_of(next_edge_);
  }
  while (next_time_ <= time) step(time);
}

void ClockedRtl::step(Time shown_at) {
  if (further_.next_edge() == next_time_) further_.take_next_edge();
  if (next_own_time_ == next_time_) {
    make_own_edge(shown_at);
  } else {
    settle(shown_at);
  }
  next_time_ = std::min(next_own_time_, further_.next_edge());
  asleep_ |= block.has_stopped();
}

void ClockedRtl::make_own_edge(Time shown_at) {
  watch_.before_edge(next_edge_);
  make_edge(next_edge_ % 2 == 0 ? Edge::leading : Edge::trailing, Clocks{next_edge_ / 2}, shown_at);
  next_own_time_ = time_of(++next_edge_);
  asleep_ = asleep_ || (watch_.finds_rest_before(next_edge_) && !must_stay_awake());
}

void ClockedRtl::stay_awake() {
  asleep_ = block.has_stopped();
  watch_.begin_again_at(next_edge_);
}

}  // namespace macirq::hw
