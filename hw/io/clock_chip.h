#pragma once

#include <optional>

#include <systemc>

#include "hw/kernel/spawn.h"
#include "hw/kernel/timing.h"

namespace macirq::hw {

/// The real-time clock's square wave. It falls at each whole second after power-on, or else first
/// at `first_fall` after time zero.
class ClockChip : public sc_core::sc_module {
 public:
  sc_core::sc_out<bool> one_second{"one_second"};

  ClockChip(const sc_core::sc_module_name& name, std::optional<Time> first_fall)
      : sc_module(name), first_fall_(first_fall) {
    on_event("toggle", due_, AtStart::run, [this] {
      one_second.write(is_high_ = !is_high_);
      if (kernel_time() > Time{}) return due_.set(kernel_time() + 500ms);
      if (!first_fall_) due_.set(1s);
    });
  }

  void start(Time time_zero) {
    if (first_fall_) due_.set(time_zero + *first_fall_);
  }

 private:
  std::optional<Time> first_fall_;
  bool is_high_ = false;
  Alarm due_{"due"};
};

}  // namespace macirq::hw
