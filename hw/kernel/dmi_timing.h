#pragma once

#include <functional>

#include <tlm>

#include "models/chips/ram_timing.h"

namespace macirq::hw {

/// DMI to plain memory whose cycles differ in length: behind NuBus's clock, shared with video or
/// refreshed. A DMI latency cannot say that, so such memory is granted only to an initiator whose
/// request carries this extension, and which then times each bus cycle by it. Targets may ignore
/// it, and then the DMI latencies hold.
struct DmiTiming : tlm::tlm_extension<DmiTiming> {
  /// When a cycle of `size` bytes ends.
  std::function<Time(Time start, unsigned size)> end_of;
  /// Or the same for RAM on the processor's own clock, with offsets from the start of the grant.
  RamTiming* ram = nullptr;

  bool is_set() const { return end_of || ram != nullptr; }

  tlm_extension_base* clone() const override { return new DmiTiming(*this); }
  void copy_from(const tlm_extension_base& other) override {
    *this = static_cast<const DmiTiming&>(other);
  }
};

}  // namespace macirq::hw
