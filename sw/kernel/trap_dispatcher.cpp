#include "sw/kernel/trap_dispatcher.h"

#include <fmt/format.h>

#include "sw/abi/trap_names.h"
#include "sw/kernel/exceptions.h"
#include "sw/kernel/rules.h"

namespace macirq::sw {
namespace {

constexpr unsigned os_trap_count = 256;

Cell<Address> table_entry(const Os& os, bool toolbox, unsigned number) {
  if (!toolbox) return lowmem::os_traps[number % os_trap_count];
  const auto table =
      os.model.rom.has_early_low_memory ? lowmem::plus_toolbox_traps : lowmem::toolbox_traps;
  return table[number % os.model.rom.toolbox_traps];
}

// The frame gives way to a plain return address, so a mask that the trap sets outlives it.
Exit dispatch(const Os& os) {
  Processor& cpu = os.cpu;
  const Address instruction = cpu.load(Cell<Address>{cpu.regs.sp() + 2});
  const TrapWord word = cpu.load(Cell<TrapWord>{instruction});
  cpu.spend(Cost::trap_decode);
  cpu.regs.sp() += cpu.frame_size();
  os.rules.note_trap(word, trap_entry(os, word));

  if (trap::is_toolbox(word)) {
    if ((raw(word) & trap::auto_pop_bit) == 0) cpu.push(instruction + 2);
    return Exit::jump(cpu.load(trap_entry(os, word)));
  }

  // D1, D2, A1 and A2 are kept for the caller, and A0 unless it carries a result.
  const bool returns_a0 = (raw(word) & trap::returns_a0_bit) != 0;
  const RegisterList kept = returns_a0 ? RegisterList{0x06, 0x06} : RegisterList{0x06, 0x07};
  cpu.push(instruction + 2);
  cpu.save(kept);
  cpu.regs.d[1] = raw(word);
  cpu.call(cpu.load(trap_entry(os, word)));
  cpu.restore(kept);
  cpu.spend(Cost::trap_return);
  cpu.set_sr(cpu.sr().after_test(from_bits<std::int16_t>(cpu.regs.d[0])));
  return Exit::rts();
}

// C++ executes its traps in the ROM's table of them, and has no instruction to point at.
std::string caller_of(Processor& cpu, TrapWord word) {
  if (cpu.try_peek(Cell<TrapWord>{cpu.last_instruction()}) == word)
    return place_of_last_instruction(cpu);
  const Activity* caller = cpu.activity();
  while (caller->caller != nullptr && caller->role == Role::service) caller = caller->caller;
  return cpu.events().text(caller->name);
}

[[noreturn]] void refuse_trap(const Os& os) {
  const TrapWord word = word_being_served(os.cpu);
  const std::string_view name = trap::name_of(word);
  os.bomb(Bomb::unimplemented_trap,
          fmt::format("trap ${:04X}{} is not implemented, and was called from {}. {}", raw(word),
                      name.empty() ? "" : fmt::format(" ({})", name), caller_of(os.cpu, word),
                      trap::reason_for_lacking(word)));
}

}  // namespace

// A Toolbox trap's word lies before its return address, unless that was popped for glue. An OS
// trap's is in D1.
TrapWord word_being_served(Processor& cpu) {
  const auto trap_at = [&cpu](Address place) {
    const std::optional<TrapWord> word = cpu.try_peek(Cell<TrapWord>{place});
    return word >= TrapWord::first && word <= TrapWord::last ? word : std::nullopt;
  };
  const Address back = cpu.peek(Cell<Address>{cpu.regs.sp()});
  std::optional<TrapWord> word = trap_at(back - 2);
  if (!word && !cpu.routines().holds(back)) word = trap_at(cpu.last_instruction());
  return word.value_or(from_bits<TrapWord>(cpu.regs.d[1]));
}

// The old forms do not say which table they mean, and go by the numbers of the first ROM.
Cell<Address> entry_in_question(const Os& os) {
  Processor& cpu = os.cpu;
  constexpr unsigned new_form = 0x0200;
  constexpr unsigned toolbox_form = 0x0400;
  const std::uint32_t form = cpu.regs.d[1];
  const std::uint32_t number = cpu.regs.d[0];
  cpu.spend(Cost::trap_address);
  if ((form & new_form) != 0) return table_entry(os, (form & toolbox_form) != 0, number);
  const std::uint32_t old = number & 0x1FF;
  return table_entry(os, old > 0x4F && old != 0x54 && old != 0x57, old);
}

Cell<Address> trap_entry(const Os& os, TrapWord word) {
  return table_entry(os, trap::is_toolbox(word), raw(word));
}

bool has_room_for(const Os& os, TrapWord word) {
  return !trap::is_toolbox(word) || (raw(word) & 0x3FFU) < os.model.rom.toolbox_traps;
}

void set_trap(const Os& os, TrapWord word, Address routine) {
  os.cpu.poke(trap_entry(os, word), routine);
}

bool is_patched(const Os& os, TrapWord word) {
  return !os.cpu.routines().holds(os.cpu.peek(trap_entry(os, word)));
}

void refuse_selector(const Os& os, std::string_view trap_name, std::uint32_t selector) {
  os.bomb(Bomb::unimplemented_trap,
          fmt::format("_{} has no selector ${:04X}. {}", trap_name, selector, trap::outside_scope));
}

void install_trap_dispatcher(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::vectors[vector::line_a],
            cpu.define("trap dispatcher", Role::service, [os] { return dispatch(os); }));

  const Address unimplemented =
      os.subroutine("Unimplemented", Role::service, [os] { refuse_trap(os); });
  for (unsigned n = 0; n < os_trap_count; ++n) cpu.poke(lowmem::os_traps[n], unimplemented);
  for (unsigned n = 0; n < os.model.rom.toolbox_traps; ++n) {
    cpu.poke(table_entry(os, true, n), unimplemented);
  }

  set_trap(os, trap::sys_error, os.subroutine("SysError", Role::service, [os] {
    os.bomb(from_bits<Bomb>(os.cpu.regs.d[0]), "SysError was called");
  }));
  set_trap(os, trap::get_trap_address, os.service("GetTrapAddress", [os, &cpu] {
    cpu.regs.a[0] = cpu.load(entry_in_question(os));
    return OSErr::none;
  }));
  set_trap(os, trap::set_trap_address, os.service("SetTrapAddress", [os, &cpu] {
    const Address routine = cpu.regs.a[0];
    cpu.store(entry_in_question(os), routine);
    return OSErr::none;
  }));
}

}  // namespace macirq::sw
