#pragma once

#include <functional>
#include <vector>

#include "hw/kernel/timing.h"
#include "hw/nubus/agent.h"
#include "models/core/clock.h"

namespace macirq::hw {

/// NuBus at its pins. It clocks all agents together, with no sc_clock, and joins what they drive.
///
/// It sleeps while the bus is idle and every agent is at rest. While awake, it makes at one go all
/// the edges that come before the kernel's next event, or until an agent has news. That is never
/// past the processor, whose waking is such an event.
class Backplane : public sc_core::sc_module {
 public:
  Backplane(const sc_core::sc_module_name& name, Hertz rate, bool may_sleep);

  /// With `slot`, it is the slave for that slot's addresses.
  void add(nubus::Agent& agent, std::optional<Slot> slot = {});
  bool is_in_use() const { return !agents_.empty(); }
  bool has_slave_for(Address address) const {
    return (slaves_ >> raw(nubus::slot_of(address)) & 1) != 0;
  }

  /// `listener` is told of each transaction as it ends. It only observes.
  void on_end(std::function<void(const nubus::Transaction&)> listener) {
    listeners_.push_back(std::move(listener));
  }
  const nubus::State& state() const { return bus_; }
  /// The cause of the card that last started a cycle or asked for the bus.
  Name last_contender() const { return last_contender_; }

  /// `agent` has been given something to do from `cycle`, which has at most just begun.
  void wake_for(nubus::Agent& agent, Clocks cycle);
  /// The first cycle that begins after the kernel's time.
  Clocks next_cycle() const { return Clocks{quarters_.cycle_at(kernel_time()) / 4_clk + 1}; }

  /// Once the run has ended: makes one more edge, of which the kernel learns nothing.
  void step_after_run();

 private:
  SC_HAS_PROCESS(Backplane);

  void update();
  void step(Time at);
  std::optional<Time> coast(Time limit);
  void sample(Time at);
  void settle_lines(Time at);
  void go_to_edge(std::int64_t edge);
  Time next_time() const;
  bool has_news() const;

  Clock quarters_;
  bool may_sleep_;
  std::vector<nubus::Agent*> agents_;
  std::vector<std::function<void(const nubus::Transaction&)>> listeners_;
  unsigned slaves_ = 0;  // a bit for each slot
  nubus::State bus_;
  Name last_contender_{};
  std::int64_t next_edge_ = 0;  // even ones rise
  Time next_edge_at_{};         // Time::max() while asleep
  bool is_asleep_ = false;      // until it has made the edge that it was woken for
  bool was_reset_ = false;
  bool has_run_ended_ = false;
  Alarm due_{"due"};
};

}  // namespace macirq::hw
