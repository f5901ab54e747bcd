#pragma once

#include <cstdint>
#include <optional>

#include <systemc>

namespace macirq::hw {

/// A line with a pull-up and one driver, which the stimulus port can overrule.
class Wire : public sc_core::sc_signal<bool, sc_core::SC_UNCHECKED_WRITERS> {
 public:
  explicit Wire(const char* name) : sc_signal(name, true) {}

  void write(const bool& level) override {
    driven_ = level;
    sc_signal::write(held_.value_or(level));
  }

  /// Holds the line at a level, or with none gives it back to its driver.
  void hold(std::optional<bool> level) {
    held_ = level;
    write(driven_);
  }

 private:
  bool driven_ = true;
  std::optional<bool> held_;
};

/// Up to eight lines with pull-ups. Any of the processor's threads may be their driver.
class Lines : public sc_core::sc_signal<std::uint8_t, sc_core::SC_MANY_WRITERS> {
 public:
  explicit Lines(const char* name, unsigned width = 8)
      : sc_signal(name, static_cast<std::uint8_t>((1U << width) - 1)), width_(width) {}

  unsigned width() const { return width_; }

 private:
  unsigned width_;
};

}  // namespace macirq::hw
