#include "models/cpu/calls.h"

#include "models/cpu/activity.h"
#include "models/cpu/code_runner.h"

namespace macirq {
namespace {

class Nested {
 public:
  explicit Nested(unsigned& depth) : depth_(++depth) {}
  Nested(const Nested&) = delete;
  Nested& operator=(const Nested&) = delete;
  ~Nested() { --depth_; }

 private:
  unsigned& depth_;
};

[[noreturn, gnu::noinline]] void crash_on_stack(Address is, Address should_be) {
  throw GuestCrash("a routine returned with the stack pointer at " + to_string(is) +
                   " and not at " + to_string(should_be));
}

}  // namespace

Calls::Calls(Processor& cpu, Address rom, EventStream& events) : routines(rom), cpu_(cpu) {
  for (unsigned level = 1; level < level_names_.size(); ++level)
    level_names_[level] = events.name("level " + std::to_string(level));
}

Calls::~Calls() = default;

Address Calls::destination_of(Address address) {
  for (int hops = 0; hops < 4 && routines.at(address) == nullptr; ++hops) {
    if (cpu_.try_peek(Cell<std::uint16_t>{address}) != opcode::jump) break;
    address = cpu_.try_peek(Cell<Address>{address + 2}).value_or(address);
  }
  return address;
}

Name Calls::name_of(Address address) {
  const Address code = destination_of(address);
  const Routine* routine = routines.at(code);
  return routine != nullptr
             ? routine->name
             : cpu_.events_.name(cpu_.symbols.describe(code).value_or(to_string(code)));
}

// A page at a time, as a short run would spend much of its time on getting the memory for more.
void Calls::fill_rom() {
  constexpr std::uint32_t page_size = 4096;
  std::array<std::uint8_t, page_size> page{};
  const Address rom = routines.rom();
  const std::uint32_t traps = routines.address_of(TrapWord::first) - rom;
  const std::uint32_t traps_end = routines.address_of(TrapWord::last) + 2 - rom;
  for (std::uint32_t first = 0; first < Routines::size; first += page_size) {
    for (std::uint32_t offset = 0; first < traps_end + page_size && offset < page_size;
         offset += 2) {
      const std::uint32_t at = first + offset;
      const bool is_trap = at >= traps && at < traps_end;
      store_big_endian<2>(&page[offset],
                          is_trap ? raw(TrapWord::first) + (at - traps) / 2 : opcode::illegal);
    }
    cpu_.debug_access(rom + first, page.data(), page_size, true);
  }
}

bool Calls::run_context(Address entry) {
  std::string detail;
  try {
    call(entry, 0, {});
    return true;
  } catch (const GuestCrash& crash) {
    detail = crash.what();
  }
  cpu_.events_.emit(Crash{cpu_.time(), detail, "crash", cpu_.code_state()});
  return false;
}

Calls::Saved Calls::suspend() const { return {cpu_.regs, cpu_.sr_, nesting_, activity}; }

void Calls::resume(const Saved& saved) {
  cpu_.set_sr(saved.sr);
  cpu_.regs = saved.regs;
  nesting_ = saved.nesting;
  activity = saved.activity;
}

void Calls::announce_pause() const {
  for (const Activity* open = activity; open != nullptr; open = open->caller) {
    cpu_.events_.emit(Leave{cpu_.time(), open->name, open->role});
  }
}

void Calls::announce_going_on(const Activity* innermost) const {
  if (innermost == nullptr) return;
  announce_going_on(innermost->caller);
  cpu_.events_.emit(Enter{cpu_.time(), innermost->name, innermost->role});
}

void Calls::call(Address target, std::uint32_t argument_bytes, const Callee& callee) {
  const Address stack = cpu_.regs.sp() + argument_bytes;
  call_and_return(target, stack, callee);
  require_stack(stack);
  cpu_.boundary();
}

void Calls::call_and_return(Address target, Address stack, const Callee& callee) {
  const Address back = cpu_.regs.pc;
  cpu_.pass(Cost::jsr);
  cpu_.write(cpu_.grow_stack<Address>(), back);
  cpu_.regs.pc = target;
  run_until(back, stack, callee);
}

void Calls::trap(TrapWord word, std::uint32_t argument_bytes) {
  const Address caller = cpu_.regs.pc;
  const Address instruction = routines.address_of(word);
  const Address stack = cpu_.regs.sp() + argument_bytes;
  cpu_.regs.pc = instruction;
  cpu_.pass(Cost::trap_entry);
  const StatusRegister interrupted = cpu_.sr_;
  cpu_.set_sr(cpu_.sr_.in_exception());
  enter_exception(vector::line_a, interrupted);
  run_until(instruction + 2, stack, {});
  require_stack(stack);
  cpu_.regs.pc = caller;
  cpu_.boundary();
}

// A handler may send interrupted 68k code elsewhere, so there any RTE that drops the frame will do.
void Calls::interrupt(Level level) {
  const Activity running(cpu_, level_names_[raw(level)], Role::interrupt);
  const Address back = cpu_.regs.pc;
  const Address stack = cpu_.regs.sp();
  const bool in_68k_code = !routines.holds(back) && back != nil;
  if (in_68k_code) {
    runner().interrupt(level);
  } else {
    const StatusRegister interrupted = cpu_.sr_;
    cpu_.set_sr(cpu_.sr_.in_exception().with_mask(level));
    cpu_.pass(Cost::interrupt_entry);
    enter_exception(acknowledge_and_tell(level), interrupted);
  }
  ++interrupt_depth_;
  cpu_.bus_unit_.note_interrupt_time(true);
  if (in_68k_code) {
    run_while({Role::handler}, [this, frame = cpu_.regs.sp()](bool after_rte) {
      return !after_rte || (cpu_.sr_.stack() == Stack::interrupt && cpu_.regs.sp() <= frame);
    });
  } else {
    run_until(back, stack, {Role::handler});
    require_stack(stack);
  }
  if (--interrupt_depth_ == 0) cpu_.bus_unit_.note_interrupt_time(false);
}

std::uint8_t Calls::acknowledge_and_tell(Level level) {
  const std::uint8_t vector = cpu_.acknowledge(level);
  if (cpu_.events_.wanted<Acknowledge>())
    cpu_.events_.emit(Acknowledge{cpu_.time(), level, vector});
  return vector;
}

void Calls::enter_exception(std::uint8_t vector, StatusRegister interrupted) {
  const auto offset = static_cast<std::uint16_t>(4 * vector);
  if (cpu_.type_ != CpuType::m68000)
    cpu_.write(cpu_.grow_stack<std::uint16_t>(), offset);  // format 0
  cpu_.write(cpu_.grow_stack<Address>(), cpu_.regs.pc);
  cpu_.write(cpu_.grow_stack<std::uint16_t>(), interrupted.bits());
  cpu_.regs.pc = cpu_.read(Cell<Address>{cpu_.regs.vbr + offset});
}

template <class Test>
void Calls::run_while(const Callee& callee, const Test& goes_on) {
  const Nested nested(nesting_);
  if (nesting_ > nesting_limit) {
    throw GuestCrash("calls and interrupts are nested more than " + std::to_string(nesting_limit) +
                     " deep");
  }
  std::optional<Activity> code;
  for (bool again = true; again;) {
    cpu_.boundary();
    const Routine* routine = routines.at(cpu_.regs.pc);
    again = goes_on(routine != nullptr ? run_routine(*routine) : run_code(callee, code));
  }
}

void Calls::run_until(Address address, Address stack, const Callee& callee) {
  // On a deeper stack, the entry of an interrupted routine is a new call of it.
  run_while(callee, [&](bool /*after_rte*/) {
    return cpu_.regs.pc != address || (cpu_.regs.sp() < stack && routines.at(address) != nullptr);
  });
}

inline void Calls::require_stack(Address stack) const {
  if (cpu_.regs.sp() != stack) crash_on_stack(cpu_.regs.sp(), stack);
}

bool Calls::run_routine(const Routine& routine) {
  const Activity running(cpu_, routine.name, routine.role);
  std::optional<Footprint::Place> callers;
  if (code_runner_) callers = cpu_.footprint_.go_to(Footprint::place_of(cpu_.regs.pc));
  cpu_.regs.pc = Routines::inside(cpu_.regs.pc);
  const Exit exit = routine.body();
  finish(exit);
  if (callers) cpu_.footprint_.go_to(*callers);
  return exit.kind == Exit::Kind::rte;
}

// A jump to a C++ routine is not worth a name, and nor is a subroutine that has none.
[[gnu::noinline]] bool Calls::run_code(const Callee& callee, std::optional<Activity>& code) {
  if (routines.holds(cpu_.regs.pc))
    throw ProcessorFault(vector::illegal_instruction, "no routine at " + to_string(cpu_.regs.pc));
  const Address entry = destination_of(cpu_.regs.pc);
  const Symbols::Program* owner = cpu_.symbols.program_at(entry);
  if (!code && routines.at(entry) == nullptr &&
      (callee.role != Role::service || owner != nullptr)) {
    code.emplace(cpu_,
                 callee.name != nullptr ? cpu_.events_.name(*callee.name) : name_of(cpu_.regs.pc),
                 callee.role, owner);
  }
  std::optional<Activity> extension;
  if (owner != nullptr && owner->is_extension && !is_charged(*owner))
    extension.emplace(cpu_, cpu_.events_.name(owner->name), Role::extension);
  const m68k::Core::State end = runner().visit(extension ? owner : nullptr);
  if (end == m68k::Core::State::stopped) cpu_.idle_until_interrupted(never);
  return end == m68k::Core::State::returned;
}

// Whether the time goes to that program as it is.
bool Calls::is_charged(const Symbols::Program& program) const {
  const Activity* code = activity;
  while (code != nullptr && (code->role == Role::service || code->role == Role::phase))
    code = code->caller;
  return code != nullptr && code->owner == &program;
}

CodeRunner& Calls::runner() {
  if (!code_runner_) code_runner_ = std::make_unique<CodeRunner>(cpu_);
  return *code_runner_;
}

void Calls::finish(Exit exit) {
  switch (exit.kind) {
    case Exit::Kind::rts:
      cpu_.pass(Cost::rts);
      cpu_.regs.pc = cpu_.read(cpu_.shrink_stack<Address>());
      cpu_.regs.sp() += exit.operand;
      break;
    case Exit::Kind::rte: {
      cpu_.pass(Cost::rte);
      const StatusRegister restored{cpu_.read(cpu_.shrink_stack<std::uint16_t>())};
      cpu_.regs.pc = cpu_.read(cpu_.shrink_stack<Address>());
      const bool is_throwaway = cpu_.type_ != CpuType::m68000 &&
                                cpu_.read(cpu_.shrink_stack<std::uint16_t>()) >> 12 == 1 &&
                                cpu_.sr_.stack() == Stack::interrupt;
      cpu_.set_sr(restored);
      if (is_throwaway && restored.stack() == Stack::master) finish(exit);
      break;
    }
    case Exit::Kind::jump:
      cpu_.pass(Cost::jump);
      cpu_.regs.pc = Address{exit.operand};
      break;
  }
}

}  // namespace macirq
