#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Makes some pins of a VIA's port B outputs, and then sets them to `levels`. Any chip takes that
/// order: they differ in what the port holds after reset, and in whether it takes a write to
/// inputs.
inline void drive_port_b(Processor& cpu, Address via, unsigned pins, unsigned levels) {
  cpu.modify(via_register(via, via::Register::direction_b),
             [pins](unsigned outputs) { return outputs | pins; });
  cpu.modify(via_register(via, via::Register::port_b),
             [=](unsigned old) { return (old & ~pins) | levels; });
}

}  // namespace macirq::sw
