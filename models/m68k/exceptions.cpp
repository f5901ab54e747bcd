#include "models/m68k/core.h"
#include "models/m68k/times.h"

namespace macirq::m68k {
namespace {

constexpr bool stacks_instruction_address(Byte number) {
  return (number >= vector::zero_divide && number <= vector::overflow) || number == vector::trace;
}

constexpr Word format_word(unsigned format, Byte vector) {
  return static_cast<Word>(format << 12 | 4U * vector);
}

}  // namespace

Word Core::enter_supervisor() {
  const Word old = sr();
  interrupted = {instructions, a(7), old};
  schedule = schedule_of(type, times::counted);
  set_sr(StatusRegister{old}.in_exception().bits());
  return old;
}

void Core::go_to_vector(Byte vector) {
  wait_for_bus();
  const Long target = read<Long>(vbr + 4U * vector);
  begin_jump(target);
  idle(2);
  prefetch();
}

void Core::take_exception(Byte vector, Long return_to) {
  const Word old = enter_supervisor();
  if (is_68000) {
    const Long frame = a(7) -= 6;
    write(frame + 4, static_cast<Word>(return_to));
    write(frame, old);
    write(frame + 2, static_cast<Word>(return_to >> 16));
  } else {
    const bool is_long = stacks_instruction_address(vector);
    (is_long ? times::trap_with_address : times::trap).spend_on(*this);
    if (is_long) push(instruction_address());
    push(format_word(is_long ? 2 : 0, vector));
    push(return_to);
    push(old);
  }
  go_to_vector(vector);
}

void Core::refuse(Byte vector) {
  is_traced_ = false;
  idle(4);
  take_exception(vector, instruction_address());
}

void Core::refuse_or_hand_over(Byte vector) {
  if (!is_host_code(address())) return refuse(vector);
  is_traced_ = false;
  --instructions;
  leave(State::handed_over);
}

bool Core::require_supervisor() {
  const bool is_allowed = is_supervisor();
  if (!is_allowed) refuse(vector::privilege);
  return is_allowed;
}

// With the master stack in use, a throwaway frame goes on the interrupt stack too.
void Core::interrupt(Level level) {
  state = State::running;
  const Long return_to = fault_pc = address();
  steps_ = 0;
  begin_instruction({});
  taking_faults([&] {
    const Word old = enter_supervisor();
    set_sr(StatusRegister{sr()}.with_mask(level).bits());
    idle(6);
    if (is_68000) write(a(7) - 2, static_cast<Word>(return_to));
    const Byte vector = acknowledge(level);
    idle(4);
    if (is_68000) {
      write(a(7) -= 6, old);
      write(a(7) + 2, static_cast<Word>(return_to >> 16));
      return go_to_vector(vector);
    }
    const auto push_frame = [&](unsigned format, Word status) {
      (format == 0 ? times::interrupt : times::stack_throwaway_frame).spend_on(*this);
      push(format_word(format, vector));
      push(return_to);
      push(status);
    };
    push_frame(0, old);
    if (StatusRegister{sr()}.stack() == Stack::master) {
      set_sr(sr() & ~StatusRegister::master);
      push_frame(1, old | StatusRegister::supervisor);
    }
    go_to_vector(vector);
  });
}

// The 68020's frame has the short form, and RTE begins the instruction again where a real one
// would go on inside it. So its address registers are put back. A second fault halts the processor.
void Core::take_fault(const Fault& fault) {
  const Word access = static_cast<Word>(raw(fault.code) | (fault.write ? 0
                                                           : is_68000  ? 0x10
                                                                       : 0x40));
  for (; !is_68000 && steps_ != 0; steps_ >>= 16)
    a(steps_ >> 8) -= static_cast<Long>(static_cast<std::int8_t>(steps_));
  wait_for_bus();
  try {
    const Word old = enter_supervisor();
    if (is_68000) {
      idle(8);
      const Long frame = a(7) -= 14;
      write(frame + 12, static_cast<Word>(fault_pc));
      write(frame + 8, old);
      write(frame + 10, static_cast<Word>(fault_pc >> 16));
      write(frame + 6, fault_opcode);
      write(frame + 4, static_cast<Word>(fault.address));
      write(frame, static_cast<Word>((fault_opcode & 0xFFE0) | access));
      write(frame + 2, static_cast<Word>(fault.address >> 16));
    } else {
      times::bus_fault.spend_on(*this);
      for (const Long field : {0U, 0U, 0U, fault.address, 0U, Long{rerun_cycle} | access})
        push(field);
      push(format_word(0xA, raw(fault.kind)));
      push(instruction_address());
      push(old);
    }
    go_to_vector(raw(fault.kind));
  } catch (const Fault&) {
    leave(State::halted);
  }
}

}  // namespace macirq::m68k
