#pragma once

#include "models/cpu/pins.h"

namespace macirq {

/// The processor's local time. Unlike tlm_quantumkeeper it counts clocks from power-on, and each
/// quantum ends at the kernel's next event, so that running ahead changes no result.
class QuantumKeeper {
 public:
  explicit QuantumKeeper(ProcessorPins& pins) : pins_(pins) {}

  Clocks now() const { return now_; }
  Clocks quantum_end() const { return end_; }
  void set_quantum_end(Clocks end) { end_ = end; }

  bool has_room_for(Clocks span) const { return span < end_ - now_; }
  /// For a span that it has room for.
  void inc(Clocks span) { now_ += span; }

  /// Any span. It syncs if the quantum is then over.
  void pass(Clocks span) {
    now_ += span;
    if (now_ >= end_) pins_.sync();
  }
  void advance_to(Clocks clock) { pass(clock - now_); }

 private:
  Clocks now_{};
  Clocks end_{};
  ProcessorPins& pins_;
};

}  // namespace macirq
