#pragma once

#include <functional>

#include <tlm>

#include "models/core/units.h"

namespace macirq::hw {

/// Direct access to plain memory whose cycles differ in length: behind NuBus's clock, or shared
/// with video. A DMI latency cannot say that, so such memory is granted only to an initiator whose
/// request carries this extension, and which then times each bus cycle by `end_of`. Targets may
/// ignore it.
struct Pacing : tlm::tlm_extension<Pacing> {
  /// When a cycle of `size` bytes ends. Left empty, the DMI latencies hold.
  std::function<Time(Time start, unsigned size)> end_of;

  tlm_extension_base* clone() const override { return new Pacing(*this); }
  void copy_from(const tlm_extension_base& other) override {
    end_of = static_cast<const Pacing&>(other).end_of;
  }
};

}  // namespace macirq::hw
