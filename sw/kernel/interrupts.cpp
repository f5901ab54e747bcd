#include "sw/kernel/interrupts.h"

#include "models/chips/register_maps.h"
#include "sw/kernel/addressing.h"
#include "sw/kernel/deferred_queue.h"

namespace macirq::sw {
namespace {

constexpr int secondary_handlers = 8;

Cell<std::uint8_t> speed_switch(const Os& os) { return {os.model.speed_switch}; }

// Returns whether the processor was slow.
bool leave_idle_speed(const Os& os) {
  return os.has_idle_speed && os.cpu.modify(speed_switch(os), [](std::uint8_t) { return 0; }) != 0;
}

// What every level does around its secondary handler.
Exit primary_handler(const Os& os, void (*call_secondary)(const Os&)) {
  Processor& cpu = os.cpu;
  const Cell<std::uint16_t> interrupted_sr{cpu.regs.sp()};
  cpu.save(scratch_registers);
  const Addressing mode = !os.model.has_32_bit_mode()         ? os.addressing
                          : cpu.load(lowmem::mmu_32_bit) != 0 ? Addressing::bits32
                                                              : Addressing::bits24;
  cpu.spend(Cost::interrupt_prologue);
  if (mode != os.addressing) swap_addressing(cpu, os.addressing);
  const bool was_slow = leave_idle_speed(os);

  call_secondary(os);

  // Masked from here to the RTE. Otherwise a higher level could defer a task just after the test,
  // and that task would wait for some later interrupt although the mask is about to be 0.
  cpu.set_mask(Level::highest);
  cpu.spend(Cost::interrupt_epilogue);
  if (deferred_tasks_wait(os) && StatusRegister{cpu.load(interrupted_sr)}.mask() == Level::none) {
    run_deferred_tasks(os);
  }
  if (mode != os.addressing) swap_addressing(cpu, mode);
  if (was_slow) cpu.store(speed_switch(os), 1);
  cpu.restore(scratch_registers);
  return Exit::rte();
}

// Where one chip's interrupt registers are, and the table of its sources' handlers.
struct InterruptChip {
  Cell<Address> base;
  Cell<Address> handlers;
  Field<std::uint8_t> flags;
  Field<std::uint8_t> enables;
};

constexpr Field<std::uint8_t> field(via::Register reg) {
  return {static_cast<std::int32_t>(via_register(nil, reg).address - nil)};
}

constexpr InterruptChip via1{lowmem::via, lowmem::lvl1_dt, field(via::Register::flags),
                             field(via::Register::enables)};
constexpr InterruptChip via2_or_rbv{lowmem::via2, lowmem::via2_dt, {rbv::flags}, {rbv::enables}};

// Serves one source, the lowest. Any other that is pending interrupts again.
void call_via_handler(Processor& cpu, const InterruptChip& chip) {
  const Address base = cpu.load(chip.base);
  cpu.events().emit(Poll{cpu.time()});
  const unsigned flags = cpu.load(base + chip.flags);
  const unsigned pending = flags & cpu.load(base + chip.enables) & via::all_sources;
  cpu.spend(Cost::via_select);
  if (pending == 0) return;
  const Address handler = cpu.load(chip.handlers[__builtin_ctz(pending)]);
  cpu.regs.a[1] = base;
  cpu.call(handler, 0, {Role::handler});
}

void call_scc_handler(const Os& os) {
  Processor& cpu = os.cpu;
  const Address reads = cpu.load(lowmem::scc_rd);
  const Address writes = cpu.load(lowmem::scc_wr);
  cpu.store(Cell<std::uint8_t>{writes + scc::control(scc::Channel::b)}, scc::vector);
  cpu.events().emit(Poll{cpu.time()});
  const unsigned cause = cpu.load(Cell<std::uint8_t>{reads + scc::control(scc::Channel::b)}) >> 1;
  cpu.spend(Cost::via_select);
  const Address handler = cpu.load(lowmem::lvl2_dt[cause % secondary_handlers]);
  cpu.regs.a[0] = reads;
  cpu.regs.a[1] = writes;
  cpu.call(handler, 0, {Role::handler});
}

void set_primary(const Os& os, Level level, std::string_view name, void (*secondary)(const Os&)) {
  os.cpu.store(lowmem::vectors[vector::autovector(level)],
               os.cpu.define(name, Role::dispatch, [=] { return primary_handler(os, secondary); }));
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
  const Address ignore =
      cpu.define("spurious interrupt", Role::dispatch, [] { return Exit::rte(); });
  cpu.store(lowmem::vectors[vector::spurious], ignore);
  const auto clear_table = [&](Cell<Address> table) {
    for (int entry = 0; entry < secondary_handlers; ++entry) cpu.store(table[entry], unhandled);
  };

  const IrqLevels& levels = os.model.levels;
  clear_table(lowmem::lvl1_dt);
  set_primary(os, levels.via1, "VIA1 primary",
              [](const Os& os) { call_via_handler(os.cpu, via1); });
  clear_table(lowmem::lvl2_dt);
  set_primary(os, levels.scc, "SCC primary", call_scc_handler);
  if (!os.model.has_encoder())
    cpu.store(lowmem::vectors[vector::autovector(Level{3})], ignore);  // both lines, for a moment
  if (!os.model.has_second_via()) return;
  clear_table(lowmem::via2_dt);
  set_primary(os, levels.via2, "VIA2 primary",
              [](const Os& os) { call_via_handler(os.cpu, via2_or_rbv); });
}

void take_via_source(const Os& os, Address via, via::Source source, Address handler) {
  const InterruptChip& chip = via == os.model.via1 ? via1 : via2_or_rbv;
  os.cpu.store(chip.handlers[raw(source)], handler);
  os.cpu.store(via + chip.flags, via::bit(source));
  os.cpu.store(via + chip.enables, via::summary | via::bit(source));
}

void take_scc_source(const Os& os, scc::Cause cause, Address handler) {
  os.cpu.store(lowmem::lvl2_dt[raw(cause)], handler);
  // The chip's register cannot be read, and the table tells what it holds.
  const auto taken = [&](scc::Cause other) {
    return os.cpu.load(lowmem::lvl2_dt[raw(other)]) != os.cpu.load(lowmem::lvl2_dt[0]);
  };
  const auto enable = [&](scc::Channel channel, bool external, bool received) {
    const Cell<std::uint8_t> control{os.model.scc_write + scc::control(channel)};
    os.cpu.store(control, scc::enables_and_errors);
    os.cpu.store(control,
                 (external ? scc::external_enabled : 0) | (received ? scc::receive_enabled : 0));
  };
  masked(os.cpu, [&] {
    enable(scc::Channel::a, taken(scc::Cause::external_a), taken(scc::Cause::received_a));
    enable(scc::Channel::b, taken(scc::Cause::external_b), false);
  });
}

void idle_until(const Os& os, Clocks end, bool or_interrupted) {
  if (os.has_idle_speed) os.cpu.store(speed_switch(os), 1);
  or_interrupted ? os.cpu.idle_until_interrupted(end) : os.cpu.idle_until(end);
  leave_idle_speed(os);
}

}  // namespace macirq::sw
