#pragma once

#include <tlm>

#include "models/core/units.h"

namespace macirq::hw {

/// Spares both ends of a transaction looking up the kernel's next event. It may be ignored, and
/// must be by a target behind a router that waits or schedules events, as NuBus does.
struct Horizon : tlm::tlm_extension<Horizon> {
  Time next_event = Time::min();  ///< as the initiator found it
  bool still_holds = false;       ///< set by a target that neither waited nor scheduled

  tlm_extension_base* clone() const override { return new Horizon(*this); }
  void copy_from(const tlm_extension_base& other) override {
    *this = static_cast<const Horizon&>(other);
  }
};

}  // namespace macirq::hw
