// The processor's calls, traps and interrupts. Each stacks what a 68k would, then runs whatever
// code it finds until control comes back, so that nesting in the guest is nesting on the host.
#include "models/cpu/code_runner.h"

namespace macirq {

Address Processor::define(std::string_view name, Role role, std::function<Exit()> body) {
  return routines_.add({events_.name(name), role, std::move(body)});
}

Address Processor::destination_of(Address address) {
  for (int hops = 0; hops < 4 && routines_.at(address) == nullptr; ++hops) {
    if (try_peek(Cell<std::uint16_t>{address}) != opcode::jump) break;
    address = try_peek(Cell<Address>{address + 2}).value_or(address);
  }
  return address;
}

Name Processor::name_of(Address address) {
  const Address code = destination_of(address);
  const Routine* routine = routines_.at(code);
  return routine != nullptr ? routine->name
                            : events_.name(symbols.describe(code).value_or(to_string(code)));
}

// A page at a time, as a short run would spend much of its time on getting the memory for more.
void Processor::fill_rom() {
  std::array<std::uint8_t, 4096> page{};
  const Address rom = routines_.address_of(TrapWord::first);
  const std::uint32_t traps_end = routines_.address_of(TrapWord::last) + 2 - rom;
  for (std::uint32_t first = 0; first < Routines::size; first += page.size()) {
    for (std::uint32_t at = 0; first <= traps_end && at < page.size(); at += 2)
      store_big_endian<2>(
          &page[at], first < traps_end ? raw(TrapWord::first) + (first + at) / 2 : opcode::illegal);
    debug_access(rom + first, page.data(), page.size(), true);
  }
}

bool Processor::run_context(Address entry) {
  std::string detail;
  try {
    call(entry);
    return true;
  } catch (const GuestCrash& crash) {
    detail = crash.what();
  }
  events_.emit(Crash{time(), detail, "crash", code_state()});
  return false;
}

void Processor::call(Address target, std::uint32_t argument_bytes, const Callee& callee) {
  const Address back = regs.pc;
  const Address stack = regs.sp() + argument_bytes;
  pass(costs_[Cost::jsr]);
  write(grow_stack<Address>(), back);
  regs.pc = target;
  run_until(back, stack, callee);
  boundary();
}

void Processor::trap(TrapWord word, std::uint32_t argument_bytes) {
  const Address caller = regs.pc;
  const Address instruction = routines_.address_of(word);
  const Address stack = regs.sp() + argument_bytes;
  regs.pc = instruction;
  take_trap();
  run_until(instruction + 2, stack, {});
  regs.pc = caller;
  boundary();
}

void Processor::take_trap() {
  pass(costs_[Cost::trap_entry]);
  const StatusRegister interrupted = sr_;
  set_sr(sr_.in_exception());
  enter_exception(vector::line_a, interrupted);
}

// A loop and not a recursion, so that a storm of interrupts does not deepen the host's stack.
void Processor::take_interrupts() {
  for (;;) {
    const Level level = ipl_.take(now_, sr_.mask());
    attention_ = ipl_.next_change();
    if (events_.wanted<Boundary>()) {
      attention_ = now_;  // so that none is skipped
      events_.emit(Boundary{time(), sr_.mask()});
    }
    if (level == Level::none) return;
    take_interrupt(level);
  }
}

// A handler may send interrupted 68k code elsewhere, so there any RTE that drops the frame will do.
void Processor::take_interrupt(Level level) {
  const Activity activity(*this, level_names_[raw(level)], Role::interrupt);
  const Address back = regs.pc;
  const Address stack = regs.sp();
  const bool in_68k_code = !routines_.holds(back) && back != nil;
  if (in_68k_code) {
    code_runner().interrupt(level);
  } else {
    const StatusRegister interrupted = sr_;
    set_sr(sr_.in_exception().with_mask(level));
    pass(costs_[Cost::interrupt_entry]);
    enter_exception(acknowledge_and_tell(level), interrupted);
  }
  ++interrupt_depth_;
  watching_ = watcher_ != nullptr;
  if (in_68k_code) {
    run_while({Role::handler}, [this, frame = regs.sp()](bool after_rte) {
      return !after_rte || (sr_.stack() == Stack::interrupt && regs.sp() <= frame);
    });
  } else {
    run_until(back, stack, {Role::handler});
  }
  watching_ &= --interrupt_depth_ > 0;
  ++interrupts_taken_;
}

std::uint8_t Processor::acknowledge_and_tell(Level level) {
  const std::uint8_t vector = acknowledge(level);
  if (events_.wanted<Acknowledge>()) events_.emit(Acknowledge{time(), level, vector});
  return vector;
}

void Processor::enter_exception(std::uint8_t vector, StatusRegister interrupted) {
  const auto offset = static_cast<std::uint16_t>(4 * vector);
  if (type_ != CpuType::m68000) write(grow_stack<std::uint16_t>(), offset);  // format 0
  write(grow_stack<Address>(), regs.pc);
  write(grow_stack<std::uint16_t>(), interrupted.bits());
  regs.pc = read(Cell<Address>{regs.vbr + offset});
}

template <class Test>
void Processor::run_while(const Callee& callee, const Test& goes_on) {
  const Counted nested(nesting_);
  if (nesting_ > nesting_limit) {
    throw GuestCrash("calls and interrupts are nested more than " + std::to_string(nesting_limit) +
                     " deep");
  }
  std::optional<Activity> code;
  for (bool again = true; again;) {
    boundary();
    const Routine* routine = routines_.at(regs.pc);
    again = goes_on(routine != nullptr ? run_routine(*routine) : run_code(callee, code));
  }
}

void Processor::run_until(Address address, Address stack, const Callee& callee) {
  // On a deeper stack, the entry of an interrupted routine is a new call of it.
  run_while(callee, [&](bool /*after_rte*/) {
    return regs.pc != address || (regs.sp() < stack && routines_.at(address) != nullptr);
  });
  if (regs.sp() != stack) {
    throw GuestCrash("a routine returned with the stack pointer at " + to_string(regs.sp()) +
                     " and not at " + to_string(stack));
  }
}

bool Processor::run_routine(const Routine& routine) {
  const Activity activity(*this, routine.name, routine.role);
  regs.pc = Routines::inside(regs.pc);
  const Exit exit = routine.body();
  finish(exit);
  if (code_runner_) code_runner_->displace_cache();
  return exit.kind == Exit::Kind::rte;
}

// A jump to a C++ routine is not worth a name, and nor is a subroutine that has none.
bool Processor::run_code(const Callee& callee, std::optional<Activity>& activity) {
  if (routines_.holds(regs.pc))
    throw ProcessorFault(vector::illegal_instruction, "no routine at " + to_string(regs.pc));
  if (!activity && routines_.at(destination_of(regs.pc)) == nullptr &&
      (callee.role != Role::service || symbols.usage_at(regs.pc) != nullptr)) {
    activity.emplace(*this, callee.name != nullptr ? events_.name(*callee.name) : name_of(regs.pc),
                     callee.role);
  }
  const m68k::Core::State end = code_runner().visit();
  if (end == m68k::Core::State::stopped) idle_until_interrupted(never);
  return end == m68k::Core::State::returned;
}

CodeRunner& Processor::code_runner() {
  if (!code_runner_) code_runner_ = std::make_unique<CodeRunner>(*this);
  return *code_runner_;
}

void Processor::finish(Exit exit) {
  switch (exit.kind) {
    case Exit::Kind::rts:
      pass(costs_[Cost::rts]);
      regs.pc = read(shrink_stack<Address>());
      regs.sp() += exit.operand;
      break;
    case Exit::Kind::rte: {
      pass(costs_[Cost::rte]);
      const StatusRegister restored{read(shrink_stack<std::uint16_t>())};
      regs.pc = read(shrink_stack<Address>());
      const bool is_throwaway = type_ != CpuType::m68000 &&
                                read(shrink_stack<std::uint16_t>()) >> 12 == 1 &&
                                sr_.stack() == Stack::interrupt;
      set_sr(restored);
      if (is_throwaway && restored.stack() == Stack::master) finish(exit);
      break;
    }
    case Exit::Kind::jump:
      pass(costs_[Cost::jump]);
      regs.pc = Address{exit.operand};
      break;
  }
}

}  // namespace macirq
