#pragma once

#include "hw/kernel/spawn.h"
#include "hw/kernel/timing.h"
#include "models/chips/raster.h"

namespace macirq::hw {

/// Calls `action`, in a process of the module that owns it, as each vertical blanking begins.
class Retrace {
 public:
  Retrace(const Raster& raster, std::function<void()> action) {
    on_event("retrace", due_, AtStart::run, [this, raster, action = std::move(action)] {
      if (frame_ > 0) action();
      due_.set(raster.retrace(frame_++));
    });
  }

 private:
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
