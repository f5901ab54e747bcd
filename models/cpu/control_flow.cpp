// The processor's calls, traps and interrupts. Each stacks what a 68k would, then runs whatever
// code it finds until control comes back, so that nesting in the guest is nesting on the host.
#include "models/cpu/processor.h"

namespace macirq {

Address Processor::define(std::string_view name, Role role, std::function<Exit()> body) {
  return routines_.add({events_.name(name), role, std::move(body)});
}

Address Processor::destination_of(Address address) {
  try {
    for (int hops = 0; hops < 4 && routines_.at(address) == nullptr; ++hops) {
      if (peek(Cell<std::uint16_t>{address}) != opcode::jump) break;
      address = peek(Cell<Address>{address + 2});
    }
  } catch (const BusError&) {
    return address;  // the guest will find that out for itself
  }
  return address;
}

Name Processor::name_of(Address address) {
  const Address code = destination_of(address);
  const Routine* routine = routines_.at(code);
  return routine != nullptr ? routine->name : events_.name(to_string(code));
}

void Processor::fill_rom() {
  std::vector<std::uint8_t> words;
  for (unsigned word = raw(TrapWord::first); word <= raw(TrapWord::last); ++word) {
    words.push_back(static_cast<std::uint8_t>(word >> 8));
    words.push_back(static_cast<std::uint8_t>(word));
  }
  poke(routines_.address_of(TrapWord::first), std::move(words));
}

bool Processor::run_context(Address entry) {
  std::string detail;
  try {
    call(entry);
    return true;
  } catch (const GuestCrash& crash) {
    detail = crash.what();
  }
  events_.emit(Crash{time(), detail});
  return false;
}

void Processor::call(Address target, std::uint32_t argument_bytes) {
  const Address back = regs.pc;
  const Address stack = regs.sp() + argument_bytes;
  pass(costs_[Cost::jsr]);
  write(grow_stack<Address>(), back);
  regs.pc = target;
  run_until(back, stack);
  boundary();
}

void Processor::trap(TrapWord word, std::uint32_t argument_bytes) {
  const Address caller = regs.pc;
  const Address instruction = routines_.address_of(word);
  const Address stack = regs.sp() + argument_bytes;
  regs.pc = instruction;
  take_trap();
  run_until(instruction + 2, stack);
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
    if (level == Level::none) return;
    take_interrupt(level);
  }
}

void Processor::take_interrupt(Level level) {
  const Activity activity(*this, level_names_[raw(level)], Role::interrupt);
  const Address back = regs.pc;
  const Address stack = regs.sp();
  const StatusRegister interrupted = sr_;
  set_sr(sr_.in_exception().with_mask(level));
  pass(costs_[Cost::interrupt_entry]);
  const std::uint8_t vector = acknowledge(level);
  if (events_.wanted<Acknowledge>()) events_.emit(Acknowledge{time(), level, vector});
  enter_exception(vector, interrupted);
  ++interrupt_depth_;
  watching_ = watcher_ != nullptr;
  run_until(back, stack);
  watching_ &= --interrupt_depth_ > 0;
  ++interrupts_taken_;
}

void Processor::enter_exception(std::uint8_t vector, StatusRegister interrupted) {
  const auto offset = static_cast<std::uint16_t>(4 * vector);
  if (type_ != CpuType::m68000) write(grow_stack<std::uint16_t>(), offset);  // format 0
  write(grow_stack<Address>(), regs.pc);
  write(grow_stack<std::uint16_t>(), interrupted.bits());
  regs.pc = read(Cell<Address>{Address{offset}});
}

void Processor::run_until(Address address, Address stack) {
  const Counted nested(nesting_);
  if (nesting_ > nesting_limit) {
    throw GuestCrash("calls and interrupts are nested more than " + std::to_string(nesting_limit) +
                     " deep");
  }
  do {
    boundary();
    run_routine();
    // On a deeper stack, the entry of an interrupted routine is a new call of it.
  } while (regs.pc != address || (regs.sp() < stack && routines_.at(address) != nullptr));
  if (regs.sp() != stack) {
    throw GuestCrash("a routine returned with the stack pointer at " + to_string(regs.sp()) +
                     " and not at " + to_string(stack));
  }
}

void Processor::run_routine() {
  const Routine* routine = routines_.at(regs.pc);
  if (routine == nullptr) return run_glue();
  const Activity activity(*this, routine->name, routine->role);
  regs.pc = Routines::inside(regs.pc);
  finish(routine->body());
}

// The three instructions that jump tables and stubs are made of.
void Processor::run_glue() {
  const std::uint16_t word = read(Cell<std::uint16_t>{regs.pc});
  if (word == opcode::jump) return finish(Exit::jump(read(Cell<Address>{regs.pc + 2})));
  if (word >> 12 == 0xA) return take_trap();
  if (word != opcode::push_word)
    throw ProcessorFault(vector::illegal_instruction, "no routine at " + to_string(regs.pc));
  write(grow_stack<std::uint16_t>(), read(Cell<std::uint16_t>{regs.pc + 2}));
  regs.pc += 4;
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
      if (type_ != CpuType::m68000) read(shrink_stack<std::uint16_t>());
      set_sr(restored);
      break;
    }
    case Exit::Kind::jump:
      pass(costs_[Cost::jump]);
      regs.pc = Address{exit.operand};
      break;
  }
}

}  // namespace macirq
