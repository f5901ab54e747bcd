#pragma once

#include <map>

#include "hw/cpu/m68k_initiator.h"
#include "hw/kernel/wire.h"

namespace macirq::hw {

/// The stimulus port: it overrules any Wire of the board from an exact processor clock. It may be
/// used before the simulation starts, or by guest code. A clock that is past means now.
class Stimulus : public sc_core::sc_module {
 public:
  Stimulus(const sc_core::sc_module_name& name, M68kInitiator& cpu) : sc_module(name), cpu_(cpu) {
    SC_METHOD(apply);
    sensitive << due_;
  }

  void hold(Wire& wire, bool level, Clocks from) { plan(from, {&wire, level}); }
  void release(Wire& wire, Clocks from) { plan(from, {&wire, std::nullopt}); }

  /// Holds a line low for a while, as a finger on the NMI switch does.
  void pulse(Wire& wire, Clocks from, Clocks length) {
    hold(wire, false, from);
    release(wire, from + length);
  }

 private:
  SC_HAS_PROCESS(Stimulus);

  struct Action {
    Wire* wire;
    std::optional<bool> level;
  };

  void plan(Clocks from, const Action& action) {
    actions_.emplace(cpu_.clock().edge(std::max(from, cpu_.clocks())), action);
    if (!sc_core::sc_is_running()) return;  // apply() runs once at the start
    due_.set(actions_.begin()->first);
    cpu_.look_ahead();
  }

  void apply() {
    while (!actions_.empty() && actions_.begin()->first <= kernel_time()) {
      const Action action = actions_.extract(actions_.begin()).mapped();
      action.wire->hold(action.level);
    }
    if (!actions_.empty()) due_.set(actions_.begin()->first);
  }

  M68kInitiator& cpu_;
  std::multimap<Time, Action> actions_;
  Alarm due_{"due"};
};

}  // namespace macirq::hw
