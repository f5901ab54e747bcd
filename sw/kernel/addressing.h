#pragma once

#include "models/machine/address_map.h"
#include "sw/kernel/os.h"

namespace macirq::sw {

/// Enters the mode that the system runs in, and installs StripAddress and, where there is
/// an MMU, SwapMMUMode.
void install_addressing(const Os& os);

/// Calls SwapMMUMode through jSwapMMU. Returns the mode that was in force, and destroys D0.
Addressing swap_addressing(Processor& cpu, Addressing mode);

/// Runs `steps` in a mode in which they can reach `address`.
template <class Steps>
void reaching(Processor& cpu, Address address, const Steps& steps) {
  if (address_map::works_in_24_bit_mode(address)) return steps();
  const Addressing before = swap_addressing(cpu, Addressing::bits32);
  steps();
  swap_addressing(cpu, before);
}

}  // namespace macirq::sw
