#pragma once

#include <tlm>

#include "models/core/units.h"

namespace macirq::hw {

class Target;

/// Tells a target where the initiator's quantum ends, so that neither need look up the kernel's
/// next event. It may be ignored, and must be by a target behind a router that waits or schedules
/// events, as NuBus does.
///
/// A target that takes it also offers what DMI is to memory: later accesses to the same register
/// may be plain calls of Target::access_directly, with no payload and no router.
struct QuantumHint : tlm::tlm_extension<QuantumHint> {
  Time next_event = Time::min();  ///< as the initiator found it
  bool still_holds = false;       ///< set by a target that neither waited nor scheduled
  Target* target = nullptr;       ///< set by the target
  std::uint32_t offset = 0;       ///< the same

  tlm_extension_base* clone() const override { return new QuantumHint(*this); }
  void copy_from(const tlm_extension_base& other) override {
    *this = static_cast<const QuantumHint&>(other);
  }
};

}  // namespace macirq::hw
