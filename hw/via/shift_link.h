#pragma once

#include <cstdint>

#include <systemc>

#include "models/core/units.h"

namespace macirq::hw {

/// A device's clock and data lines at a VIA's CB1 and CB2, a byte at a time. The chip still sees
/// each edge at its own time, but the kernel is spared sixteen events a byte.
class ShiftLink : public virtual sc_core::sc_interface {
 public:
  /// Eight clock pulses, evenly spread after `start`, of which the last rises at `end`.
  struct Pulses {
    Time start;
    Time end;
    Time low;  ///< the length of each
  };
  /// What the chip showed on CB2 just before those edges, top bit first.
  struct Heard {
    std::uint8_t at_rises = 0xFF;
    std::uint8_t at_falls = 0xFF;
  };
  /// As data, it leaves the line to the chip.
  static constexpr std::uint8_t listening = 0xFF;

  /// Each bit of `data`, from the top, is put on the line as the clock falls.
  virtual void clock(std::uint8_t data, const Pulses& pulses) = 0;
  /// Leaves out the pulses that have not begun.
  virtual void break_off() = 0;
  /// Of the last byte that was clocked while `listening`.
  virtual Heard heard() = 0;
};

}  // namespace macirq::hw
