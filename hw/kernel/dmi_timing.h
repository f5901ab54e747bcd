#pragma once

#include <tlm>

#include "models/chips/clock_crossing.h"
#include "models/chips/ram_timing.h"

namespace macirq::hw {

/// DMI to plain memory whose cycles differ in length: behind NuBus's clock, shared with video or
/// refreshed. A DMI latency cannot say that, so such memory is granted only to an initiator whose
/// request carries this extension, and which then times each bus cycle by it. Targets may ignore
/// it, and then the DMI latencies hold.
struct DmiTiming : tlm::tlm_extension<DmiTiming> {
  explicit DmiTiming(Hertz its_clock) : clock(its_clock) {}

  Hertz clock;  ///< the initiator's
  // The target sets one of these.
  ClockCrossing* crossing = nullptr;  ///< for memory on another clock
  RamTiming* ram = nullptr;           ///< for RAM, with offsets from the start of the grant

  bool is_set() const { return crossing != nullptr || ram != nullptr; }

  tlm_extension_base* clone() const override { return new DmiTiming(*this); }
  void copy_from(const tlm_extension_base& other) override {
    *this = static_cast<const DmiTiming&>(other);
  }
};

}  // namespace macirq::hw
