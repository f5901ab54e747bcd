#pragma once

#include <cstdint>

#include "models/core/units.h"

namespace macirq::via {

/// The 6522's shift register. The top bit goes first: CB2 changes as CB1 falls, and is sampled as
/// CB1 rises. The chip makes that clock itself, or takes it from the pin.
class Shifter {
 public:
  std::uint8_t value = 0;

  /// Takes bits 4-2 of the auxiliary control register.
  void set_mode(std::uint8_t auxiliary_control) {
    const auto mode = static_cast<Mode>(auxiliary_control >> 2 & 7);
    if (mode == mode_) return;
    mode_ = mode;
    stop();
  }

  /// An access to the register begins eight shifts.
  void start(Clocks now, std::uint8_t t2_latch_low) {
    bits_left_ = 8;
    clock_ = true;
    const bool at_full_rate = mode_ == Mode::in_at_clock || mode_ == Mode::out_at_clock;
    half_period_ = at_full_rate ? 1_clk : Clocks{t2_latch_low + 2};
    next_edge_ = drives_clock() ? now + half_period_ : never;
  }

  /// Makes the chip's own clock edges up to `to`. Returns the cycle that sets the flag, or `never`.
  Clocks advance(Clocks to, bool cb2) {
    for (; next_edge_ <= to; next_edge_ += half_period_) {
      clock_ = !clock_;
      if (shift(clock_, cb2)) {
        const Clocks done = next_edge_;
        stop();
        return done;
      }
    }
    return never;
  }

  /// CB1 has changed. Returns whether that sets the flag.
  bool external_edge(bool cb1, bool cb2) {
    if (mode_ != Mode::in_external && mode_ != Mode::out_external) return false;
    if (!shift(cb1, cb2)) return false;
    bits_left_ = 8;  // the chip cannot stop a clock that is not its own
    return true;
  }

  Clocks next_edge() const { return next_edge_; }
  bool drives_clock() const {
    return mode_ != Mode::off && mode_ != Mode::in_external && mode_ != Mode::out_external;
  }
  bool drives_data() const { return mode_ >= Mode::out_endless; }
  bool clock() const { return clock_; }
  bool data() const { return data_; }

 private:
  enum class Mode : std::uint8_t {
    off,
    in_at_t2,
    in_at_clock,
    in_external,
    out_endless,
    out_at_t2,
    out_at_clock,
    out_external,
  };

  /// Returns whether this edge ends the eighth bit.
  bool shift(bool rising, bool cb2) {
    if (drives_data() && !rising) {
      data_ = (value & 0x80) != 0;
      value = static_cast<std::uint8_t>(value << 1 | (data_ ? 1 : 0));
    } else if (!drives_data() && rising) {
      value = static_cast<std::uint8_t>(value << 1 | (cb2 ? 1 : 0));
    }
    return rising && mode_ != Mode::out_endless && --bits_left_ == 0;
  }

  void stop() {
    next_edge_ = never;
    bits_left_ = 8;
    clock_ = true;
  }

  Mode mode_ = Mode::off;
  unsigned bits_left_ = 8;
  Clocks half_period_{};
  Clocks next_edge_ = never;
  bool clock_ = true;
  bool data_ = true;
};

}  // namespace macirq::via
