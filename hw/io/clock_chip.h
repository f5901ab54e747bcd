#pragma once

#include <systemc>

#include "hw/kernel/timing.h"

namespace macirq::hw {

/// The real-time clock's square wave, which falls at each whole second after power-on.
class ClockChip : public sc_core::sc_module {
 public:
  sc_core::sc_out<bool> one_second{"one_second"};

  explicit ClockChip(const sc_core::sc_module_name& name) : sc_module(name) { SC_METHOD(toggle); }

 private:
  SC_HAS_PROCESS(ClockChip);

  void toggle() {
    const std::int64_t halves = kernel_time() / 500ms;
    one_second.write(halves == 0 || halves % 2 == 1);
    next_trigger(to_kernel(500ms));
  }
};

}  // namespace macirq::hw
