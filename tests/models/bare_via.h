#pragma once

#include <gtest/gtest.h>

#include "models/chips/via6522.h"

namespace macirq::test {

using via::Register;

/// The flag register's bits, written out so that the tests do not take them from the model.
namespace flag {
constexpr int ca2 = 0x01;
constexpr int ca1 = 0x02;
constexpr int shift = 0x04;
constexpr int cb2 = 0x08;
constexpr int cb1 = 0x10;
constexpr int t2 = 0x20;
constexpr int t1 = 0x40;
constexpr int any = 0x80;
}  // namespace flag

/// A 6522 alone. Each access takes the present cycle, and leaves the chip in the next.
struct BareVia {
  /// Runs into a cycle, counted from the one in which a timer was last started.
  BareVia& at(std::int64_t cycle) { return wait(origin + cycle - now); }
  BareVia& wait(std::int64_t cycles) {
    chip.advance_to(Clocks{now += cycles});
    return *this;
  }

  int read(Register reg) {
    const int value = chip.read(reg);
    wait(1);
    return value;
  }
  void write(Register reg, int value) {
    chip.write(reg, static_cast<std::uint8_t>(value));
    wait(1);
  }

  void start_t1(int count) { start(Register::t1_low, Register::t1_high, count); }
  void start_t2(int count) { start(Register::t2_low, Register::t2_high, count); }
  void start(Register low, Register high, int count) {
    write(low, count & 0xFF);
    origin = now;
    write(high, count >> 8);
  }

  /// Changes an input, and lets a cycle pass.
  template <class Pin>
  void drive(Pin ViaInputs::*pin, int level) {
    pins.*pin = static_cast<Pin>(level);
    chip.set_inputs(pins);
    wait(1);
  }

  int peek(Register reg) const { return chip.peek(reg); }
  int t1() const { return peek(Register::t1_high) << 8 | peek(Register::t1_low); }
  int t2() const { return peek(Register::t2_high) << 8 | peek(Register::t2_low); }
  int flags() const { return peek(Register::flags); }
  ViaOutputs out() const { return chip.outputs(); }
  bool pb7() const { return (out().pb & 0x80) != 0; }

  Via6522 chip;
  ViaInputs pins;
  std::int64_t now = 0;
  std::int64_t origin = 0;
};

}  // namespace macirq::test
