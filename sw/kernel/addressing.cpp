#include "sw/kernel/addressing.h"

#include "models/chips/register_maps.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

// The flag and the pin change together, or an interrupt between them would restore the wrong mode.
void swap_mmu_mode(Processor& cpu) {
  const bool wide = from_bits<std::uint8_t>(cpu.regs.d[0]) != 0;
  cpu.spend(Cost::swap_mmu);
  masked(cpu, [&] {
    cpu.regs.d[0] = cpu.modify(lowmem::mmu_32_bit, [wide](std::uint8_t) { return wide; });
    cpu.modify(via_register(cpu.load(lowmem::via2), via::Register::port_b), [wide](unsigned pins) {
      return wide ? pins | via2_pins::addressing_32 : pins & ~unsigned{via2_pins::addressing_32};
    });
  });
}

}  // namespace

void install_addressing(const Os& os) {
  Processor& cpu = os.cpu;
  const Address swap = os.subroutine("SwapMMUMode", Role::service, [&cpu] { swap_mmu_mode(cpu); });
  cpu.store(lowmem::j_swap_mmu, swap);
  set_trap(os, trap::swap_mmu_mode, swap);

  cpu.store(lowmem::lo_3_bytes, 0x00FF'FFFF);
  set_trap(os, trap::strip_address, os.subroutine("StripAddress", Role::service, [&cpu] {
    cpu.regs.d[0] &= cpu.load(lowmem::lo_3_bytes);
  }));

  cpu.modify(via_register(os.model.via2, via::Register::direction_b),
             [](unsigned outputs) { return outputs | via2_pins::addressing_32; });
  swap_addressing(cpu, Addressing::bits24);
}

Addressing swap_addressing(Processor& cpu, Addressing mode) {
  cpu.regs.d[0] = raw(mode);
  cpu.call(cpu.load(lowmem::j_swap_mmu));
  return from_bits<Addressing>(cpu.regs.d[0]);
}

}  // namespace macirq::sw
