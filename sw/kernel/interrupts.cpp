#include "sw/kernel/interrupts.h"

#include "sw/kernel/addressing.h"
#include "sw/managers/deferred_tasks.h"

namespace macirq::sw {
namespace {

constexpr int secondary_handlers = 8;

// What every level does around its secondary handler.
Exit primary_handler(Processor& cpu, const std::function<void()>& call_secondary) {
  const Cell<std::uint16_t> interrupted_sr{cpu.regs.sp()};
  cpu.save(scratch_registers);
  const bool was_32_bit = cpu.load(lowmem::mmu_32_bit) != 0;
  cpu.spend(Cost::interrupt_prologue);
  if (was_32_bit) swap_addressing(cpu, Addressing::bits24);

  call_secondary();

  // Masked from here to the RTE. Otherwise a higher level could defer a task just after the test,
  // and that task would wait for some later interrupt although the mask is about to be 0.
  cpu.set_mask(Level::highest);
  cpu.spend(Cost::interrupt_epilogue);
  if (cpu.load(lowmem::dt_queue + queue_header::head) != nil &&
      StatusRegister{cpu.load(interrupted_sr)}.mask() == Level::none) {
    run_deferred_tasks(cpu);
  }
  if (was_32_bit) swap_addressing(cpu, Addressing::bits32);
  cpu.restore(scratch_registers);
  return Exit::rte();
}

// Serves one source, the lowest. Any other that is pending interrupts again.
void call_via_handler(Processor& cpu, Cell<Address> base, Cell<Address> table) {
  const Address via = cpu.load(base);
  const unsigned flags = cpu.load(via_register(via, via::Register::flags));
  const unsigned pending =
      flags & cpu.load(via_register(via, via::Register::enables)) & via::all_sources;
  cpu.spend(Cost::via_select);
  if (pending == 0) return;
  const Address handler = cpu.load(table[__builtin_ctz(pending)]);
  cpu.regs.a[1] = via;
  cpu.call(handler);
}

void set_primary(const Os& os, Level level, std::string_view name,
                 std::function<void()> secondary) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::vectors[vector::autovector(level)],
            cpu.define(name, Role::dispatch, [&cpu, secondary = std::move(secondary)] {
              return primary_handler(cpu, secondary);
            }));
}

}  // namespace

void install_interrupts(const Os& os) {
  Processor& cpu = os.cpu;
  const Address unhandled = os.subroutine("no handler", Role::dispatch, [os] {
    os.bomb(Bomb::unhandled_interrupt,
            "an interrupt at level " + std::to_string(raw(os.cpu.sr().mask())) + " has no handler");
  });
  for (int level = 1; level <= raw(Level::highest); ++level) {
    cpu.store(lowmem::vectors[vector::spurious + level], unhandled);
  }
  cpu.store(lowmem::vectors[vector::spurious],
            cpu.define("spurious interrupt", Role::dispatch, [] { return Exit::rte(); }));
  for (const Cell<Address> table : {lowmem::lvl1_dt, lowmem::lvl2_dt, lowmem::via2_dt}) {
    for (int entry = 0; entry < secondary_handlers; ++entry) cpu.store(table[entry], unhandled);
  }

  const IrqLevels& levels = os.model.levels;
  set_primary(os, levels.via1, "VIA1 primary",
              [&cpu] { call_via_handler(cpu, lowmem::via, lowmem::lvl1_dt); });
  set_primary(os, levels.via2, "VIA2 primary",
              [&cpu] { call_via_handler(cpu, lowmem::via2, lowmem::via2_dt); });
  set_primary(os, levels.scc, "SCC primary", [&cpu] { cpu.call(cpu.load(lowmem::lvl2_dt)); });
}

void take_via_source(const Os& os, Address via, via::Source source, Address handler) {
  const Cell<Address> table = via == os.model.via1 ? lowmem::lvl1_dt : lowmem::via2_dt;
  os.cpu.store(table[raw(source)], handler);
  os.cpu.store(via_register(via, via::Register::flags), via::bit(source));
  os.cpu.store(via_register(via, via::Register::enables), via::summary | via::bit(source));
}

}  // namespace macirq::sw
