// VIA1's shift register, as the drivers of ADB and of the Plus's keyboard use it.
#pragma once

#include "sw/kernel/interrupts.h"

namespace macirq::sw {

class ShiftRegister {
 public:
  ShiftRegister(Processor& cpu, Address via) : cpu_(cpu), via_(via) {}

  /// Each access clears the flag, and makes the chip ready for eight more bits.
  std::uint8_t read() const { return cpu_.load(at(via::Register::shift)); }
  void write(std::uint8_t byte) const { cpu_.store(at(via::Register::shift), byte); }
  /// The same in the handler of `source`.
  std::uint8_t take(Name source) const {
    std::uint8_t byte = 0;
    clear_via_request(cpu_, source, [&] { byte = read(); });
    return byte;
  }

  /// The rest of the auxiliary control register belongs to the timers' users.
  void set_mode(std::uint8_t mode) const {
    cpu_.modify(at(via::Register::auxiliary_control),
                [mode](unsigned old) { return (old & ~unsigned{via::shift_mode}) | mode; });
  }

  /// Looks at the flag up to `tries` times, and returns whether it was set.
  bool wait(int tries, Clocks between) const {
    for (; tries > 0; --tries, cpu_.spend(between)) {
      if ((cpu_.load(at(via::Register::flags)) & via::bit(via::Source::shift)) != 0) return true;
    }
    return false;
  }

  Cell<std::uint8_t> at(via::Register reg) const { return via_register(via_, reg); }

 private:
  Processor& cpu_;
  Address via_;
};

}  // namespace macirq::sw
