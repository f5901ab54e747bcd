#pragma once

#include <functional>

#include <tlm>

#include "models/core/units.h"

namespace macirq::hw {

/// DMI to plain memory whose cycles differ in length: behind NuBus's clock, or shared
/// with video. A DMI latency cannot say that, so such memory is granted only to an initiator whose
/// request carries this extension, and which then times each bus cycle by `end_of`. Targets may
/// ignore it.
struct DmiTiming : tlm::tlm_extension<DmiTiming> {
  /// When a cycle of `size` bytes ends. Left empty, the DMI latencies hold.
  std::function<Time(Time start, unsigned size)> end_of;

  tlm_extension_base* clone() const override { return new DmiTiming(*this); }
  void copy_from(const tlm_extension_base& other) override {
    end_of = static_cast<const DmiTiming&>(other).end_of;
  }
};

}  // namespace macirq::hw
