#pragma once

#include <optional>

#include "hw/kernel/spawn.h"
#include "hw/kernel/timing.h"
#include "models/chips/raster.h"

namespace macirq::hw {

/// Calls `action`, in a process of the module that owns it, as each vertical blanking begins.
/// Frames count from power-on, unless the `first` blanking is to come that long after time zero.
class Retrace {
 public:
  Retrace(const Raster& raster, std::optional<Time> first, std::function<void()> action)
      : raster_(raster), first_(first) {
    on_event("retrace", due_, first ? AtStart::wait : AtStart::run,
             [this, action = std::move(action)] {
               if (frame_ > 0) action();
               plan();
             });
  }

  void start(Time time_zero) {
    if (!first_) return;
    origin_ = time_zero + *first_ - raster_.retrace(0);
    plan();
  }

  bool is_blanking(Time at) const {
    return frame_ > 0 && at >= origin_ && raster_.blanking(at - origin_);
  }

 private:
  void plan() { due_.set(origin_ + raster_.retrace(frame_++)); }

  Raster raster_;
  std::optional<Time> first_;
  Time origin_{};
  std::int64_t frame_ = 0;
  Alarm due_{"retrace_due"};
};

/// A raster's vertical blanking on a pin: the tick of the Plus, the SE and the IIci.
class BlankingLine : public sc_core::sc_module {
 public:
  sc_core::sc_out<bool> blanking_n{"blanking_n"};

  BlankingLine(const sc_core::sc_module_name& name, const Raster& raster)
      : sc_module(name), raster_(raster) {
    SC_METHOD(toggle);
  }

 private:
  SC_HAS_PROCESS(BlankingLine);

  void toggle() {
    const bool visible = !raster_.blanking(kernel_time());
    blanking_n.write(visible);
    const Time next = visible ? raster_.retrace(frame_) : raster_.frame_start(++frame_);
    next_trigger(to_kernel(next - kernel_time()));
  }

  Raster raster_;
  std::int64_t frame_ = 0;
};

}  // namespace macirq::hw
