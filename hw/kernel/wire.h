#pragma once

#include <cstdint>
#include <optional>

#include "hw/kernel/net.h"

namespace macirq::hw {

/// A line with a pull-up and one driver, which the stimulus port can overrule.
class Wire : public Net<bool> {
 public:
  explicit Wire(const char* name) : Net(name, true) {}

  void change(bool level, Time at) override {
    driven_ = level;
    Net::change(held_.value_or(level), at);
  }

  /// Holds the line at a level, or with none gives it back to its driver. Lines that are held at
  /// one instant change together, in a delta cycle.
  void hold(std::optional<bool> level) {
    keep_in_kernel();
    held_ = level;
    write(driven_);
  }

  const sc_core::sc_event& posedge_event() const override {
    keep_in_kernel();
    return Net::posedge_event();
  }
  const sc_core::sc_event& negedge_event() const override {
    keep_in_kernel();
    return Net::negedge_event();
  }

 private:
  bool driven_ = true;
  std::optional<bool> held_;
};

/// Up to eight lines with pull-ups.
class Lines : public Net<std::uint8_t> {
 public:
  explicit Lines(const char* name, unsigned width = 8)
      : Net(name, static_cast<std::uint8_t>((1U << width) - 1)), width_(width) {}

  unsigned width() const { return width_; }

 private:
  unsigned width_;
};

}  // namespace macirq::hw
