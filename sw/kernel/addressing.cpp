#include "sw/kernel/addressing.h"

#include "models/chips/register_maps.h"
#include "sw/kernel/pins.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

// The pin has a pull-up, and its output bit stays 0. It is switched by its direction, since any
// access to port B itself would clear the flag of the sound chip's interrupt.
void set_mmu_pin(Processor& cpu, bool wide) {
  const auto direction = via_register(cpu.load(lowmem::via2), via::Register::direction_b);
  cpu.modify(direction, [wide](unsigned outputs) {
    return wide ? outputs & ~unsigned{via2_pins::addressing_32}
                : outputs | via2_pins::addressing_32;
  });
}

// The flag and the MMU change together, or an interrupt between them would restore the wrong mode.
void swap_mmu_mode(Processor& cpu) {
  const bool wide = from_bits<std::uint8_t>(cpu.regs.d[0]) != 0;
  cpu.spend(Cost::swap_mmu);
  masked(cpu, [&] {
    cpu.regs.d[0] = cpu.modify(lowmem::mmu_32_bit, [wide](std::uint8_t) { return wide; });
    if (cpu.type() == CpuType::m68020) return set_mmu_pin(cpu, wide);
    cpu.load_mmu(wide ? Addressing::bits32 : Addressing::bits24);
  });
}

}  // namespace

void install_addressing(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::lo_3_bytes, 0x00FF'FFFF);
  set_trap(os, trap::strip_address, os.subroutine("StripAddress", Role::service, [os, &cpu] {
    if (os.addressing == Addressing::bits24) cpu.regs.d[0] &= cpu.load(lowmem::lo_3_bytes);
  }));
  if (!os.model.has_32_bit_mode()) return;

  const Address swap = os.subroutine("SwapMMUMode", Role::service, [&cpu] { swap_mmu_mode(cpu); });
  cpu.store(lowmem::j_swap_mmu, swap);
  set_trap(os, trap::swap_mmu_mode, swap);
  swap_addressing(cpu, Addressing::bits24);
  if (cpu.type() == CpuType::m68020) drive_port_b(cpu, os.model.via2, via2_pins::addressing_32, 0);
  if (os.addressing == Addressing::bits32) swap_addressing(cpu, Addressing::bits32);
}

Addressing swap_addressing(Processor& cpu, Addressing mode) {
  cpu.regs.d[0] = raw(mode);
  cpu.call(cpu.load(lowmem::j_swap_mmu));
  return from_bits<Addressing>(cpu.regs.d[0]);
}

}  // namespace macirq::sw
