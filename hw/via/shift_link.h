#pragma once

#include <cstdint>

#include <systemc>

#include "models/core/units.h"

namespace macirq::hw {

/// A device's clock and data lines into a VIA's CB1 and CB2, a byte at a time. The chip still sees
/// each edge at its own time, but the kernel is spared sixteen events a byte.
class ShiftLink : public virtual sc_core::sc_interface {
 public:
  /// Eight clock pulses, top bit first and evenly spread after `start`; the last rises at `end`.
  virtual void clock_in(std::uint8_t byte, Time start, Time end) = 0;
};

}  // namespace macirq::hw
