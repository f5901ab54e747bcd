// The core's registers and main loop. Exceptions are in exceptions.cpp.
#include "models/m68k/core.h"

namespace macirq::m68k {
namespace {

constexpr Word trace_all = 0x8000;  // the 68020's other bit traces changes of flow alone

}  // namespace

Core::Core(CpuType cpu, Bus& bus)
    : BusController(cpu, bus), instruction_set_(instruction_set(cpu)) {}

void Core::start_at(Long address) {
  state = State::running;
  begin_instruction({});
  taking_faults([&] { jump(address); });
}

void Core::resume_at(Long address, Long words) {
  state = State::running;
  next_opcode = static_cast<Word>(words >> 16);
  next_word = static_cast<Word>(words);
  next_fetch = address + 4;
}

// One for each processor, as each needs only its own part of the bookkeeping.
template <CpuType cpu>
[[gnu::always_inline]] inline void Core::dispatch_as() {
  history_[++instructions % history_length] = address();
  const Word opcode = next_opcode;
  const Instruction& instruction = instruction_set_[opcode];
  if constexpr (cpu == CpuType::m68000) {
    fault_pc = address() + 2;
    fault_opcode = opcode;
  } else {
    steps_ = 0;
    begin_instruction<cpu == CpuType::m68030>(instruction.schedule);
  }
  instruction.handler(*this, opcode);
}

void Core::dispatch() {
  is_68000 ? dispatch_as<CpuType::m68000>() : dispatch_as<CpuType::m68030>();
}

template <CpuType cpu>
[[gnu::noinline]] void Core::run_as() {
  do dispatch_as<cpu>();
  while (now < end);
}

void Core::execute() {
  taking_faults([this] { dispatch(); });
}

void Core::run() {
  taking_faults([this] {
    if ((system_ & StatusRegister::trace) != 0) return trace();
    switch (type) {
      case CpuType::m68000: return run_as<CpuType::m68000>();
      case CpuType::m68020: return run_as<CpuType::m68020>();
      case CpuType::m68030: return run_as<CpuType::m68030>();
    }
  });
}

void Core::trace() {
  const bool traces_all = (system_ & trace_all) != 0;
  is_traced_ = true;
  has_jumped_ = false;
  dispatch();
  if (!is_traced_ || !(traces_all || has_jumped_)) return;
  state = State::running;
  idle(4);
  take_exception(vector::trace, address());
}

Byte Core::ccr() const {
  return static_cast<Byte>(flags.x << 4 | flags.n << 3 | flags.z << 2 | flags.v << 1 |
                           int{flags.c});
}

void Core::set_ccr(Long value) {
  flags = {(value & 16) != 0, (value & 8) != 0, (value & 4) != 0, (value & 2) != 0,
           (value & 1) != 0};
}

Word Core::sr() const { return system_ | ccr(); }

void Core::set_sr(Word value) {
  set_ccr(value);
  const Word system = value & (is_68000 ? 0xA700 : 0xF700);
  if (system == system_) return;
  resting_sps[raw(StatusRegister{system_}.stack())] = a(7);
  system_ = system;
  is_supervisor_ = (system & StatusRegister::supervisor) != 0;
  a(7) = resting_sps[raw(StatusRegister{system_}.stack())];
  end = {};
}

}  // namespace macirq::m68k
