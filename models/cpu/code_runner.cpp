#include "models/cpu/code_runner.h"

#include <algorithm>
#include <utility>

namespace macirq {

// Charges the visit to a program, however it ends.
class CodeRunner::Visit {
 public:
  explicit Visit(CodeRunner& runner)
      : runner_(runner), began_{runner.core_.instructions, runner.cpu_.clocks()} {
    Processor& cpu = runner.cpu_;
    if (Symbols::Program* owner = cpu.symbols.program_at(cpu.destination_of(cpu.regs.pc)))
      runner.user_ = &owner->usage;
    runner.visit_began_ = began_;
  }
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;
  ~Visit() {
    runner_.visit_began_.reset();
    if (runner_.user_ == nullptr) return;
    runner_.user_->instructions += runner_.core_.instructions - began_.instructions;
    runner_.user_->clocks += runner_.cpu_.clocks() - began_.clocks;
  }

 private:
  CodeRunner& runner_;
  Symbols::Usage began_;
};

CodeRunner::CodeRunner(Processor& cpu) : cpu_(cpu), core_(cpu.type(), *this) {
  core_.cache_control = 1;  // the ROM turns it on
}

m68k::Core::State CodeRunner::visit(const Symbols::Program* within) {
  using State = m68k::Core::State;
  const Visit visit(*this);
  const auto is_attentive = [](const InstructionObserver* one) { return one->is_attentive(); };
  const bool is_observed =
      std::any_of(cpu_.observers_.begin(), cpu_.observers_.end(), is_attentive);
  lend_registers();
  fill_queue();
  while (core_.state == State::running) {
    if (is_observed) {
      for (InstructionObserver* observer : cpu_.observers_) observer->before_instruction(core_);
    }
    set_limits();
    if (is_observed || within != nullptr) core_.end = {};
    core_.run();
    keeper().advance_to(core_.now);
    core_.now = cpu_.clocks();  // a card may have had the bus
    cpu_.set_sr(StatusRegister{core_.sr()});
    if (cpu_.clocks() >= attention()) break;
    if (within != nullptr && cpu_.symbols.program_at(Address{core_.address()}) != within) break;
  }
  take_registers_back();
  return core_.state;
}

void CodeRunner::interrupt(Level level) {
  lend_registers();
  core_.resume_at(raw(cpu_.regs.pc), 0);
  const Address stack = cpu_.regs.sp();
  cpu_.set_sr(cpu_.sr_.in_exception().with_mask(level));
  cpu_.regs.sp() = stack;  // what listeners are to see at the acknowledge
  set_limits();
  core_.interrupt(level);
  take_registers_back();
}

void CodeRunner::lend_registers() {
  const Registers& regs = cpu_.regs;
  core_.set_sr(cpu_.sr_.bits());
  for (unsigned n = 0; n < 8; ++n) {
    core_.d(n) = regs.d[n];
    core_.a(n) = raw(regs.a[n]);
  }
  for (std::size_t n = 0; n < regs.resting_sps.size(); ++n)
    core_.resting_sps[n] = raw(regs.resting_sps[n]);
  core_.vbr = raw(regs.vbr);
  core_.now = cpu_.clocks();
  if (std::exchange(is_cache_displaced_, false)) core_.flush_cache();
}

void CodeRunner::take_registers_back() {
  Registers& regs = cpu_.regs;
  keeper().advance_to(core_.now);
  cpu_.set_sr(StatusRegister{core_.sr()});
  for (unsigned n = 0; n < 8; ++n) {
    regs.d[n] = core_.d(n);
    regs.a[n] = Address{core_.a(n)};
  }
  for (std::size_t n = 0; n < regs.resting_sps.size(); ++n)
    regs.resting_sps[n] = Address{core_.resting_sps[n]};
  regs.vbr = Address{core_.vbr};
  regs.pc = Address{core_.address()};
  if (core_.state == m68k::Core::State::halted)
    throw GuestCrash(
        "the processor halted: a bus or address error came while it was taking another");
}

// Whoever jumped here has paid for the first fetches: an annotated jump's cost includes them.
void CodeRunner::fill_queue() {
  const Address pc = cpu_.regs.pc;
  const std::optional<std::uint32_t> words = cpu_.try_peek(Cell<std::uint32_t>{pc});
  if (words && (raw(pc) & 1) == 0) return core_.resume_at(raw(pc), *words);
  set_limits();
  core_.start_at(raw(pc));
}

// Any cycle on the bus may have moved the quantum's end, or invalidated DMI.
void CodeRunner::set_limits() {
  core_.end = std::min(keeper().quantum_end(), attention());
  const DmiRegion* ram = cpu_.bus_unit_.region_for(nil, 1);
  const bool is_plain =
      ram != nullptr && ram->writable && !ram->end_of && !cpu_.bus_unit_.is_watched();
  core_.direct =
      is_plain ? m68k::DirectMemory{ram->bytes, ram->size, ram->cycle} : m68k::DirectMemory{};
}

std::uint32_t CodeRunner::cycle(Clocks& now, Address address, unsigned size,
                                m68k::FunctionCode code, std::optional<std::uint32_t> written) {
  keeper().advance_to(now);
  cpu_.regs.a[5] = Address{core_.a(5)};  // for the watcher
  std::optional<std::uint32_t> value;
  try {
    using Access = BusUnit::Access;
    const Access access = written             ? Access::write
                          : core_.is_fetching ? Access::fetch
                                              : Access::read;
    value = cpu_.bus_unit_.move_within_word(address, size, access, written.value_or(0));
  } catch (const BusError&) {
    value.reset();
  }
  now = cpu_.clocks();
  const Clocks end = core_.end;
  set_limits();
  core_.end = std::min(core_.end, end);
  if (!value)
    throw m68k::Fault{m68k::Fault::Kind::bus_error, raw(address), code, written.has_value()};
  return *value;
}

std::uint32_t CodeRunner::read(Clocks& now, std::uint32_t address, unsigned size,
                               m68k::FunctionCode code) {
  return cycle(now, Address{address}, size, code, std::nullopt);
}

void CodeRunner::write(Clocks& now, std::uint32_t address, unsigned size, m68k::FunctionCode code,
                       std::uint32_t value) {
  cycle(now, Address{address}, size, code, value);
}

std::uint8_t CodeRunner::acknowledge(Clocks& now, Level level) {
  keeper().advance_to(now);
  const std::uint8_t vector = cpu_.calls_.acknowledge_and_tell(level);
  now = cpu_.clocks();
  set_limits();
  return vector;
}

Symbols::Usage CodeRunner::usage(const std::string& program, Clocks end) const {
  const Symbols::Usage& counted = cpu_.symbols.usage(program);
  if (!visit_began_ || user_ != &counted) return counted;
  return {counted.instructions + core_.instructions - visit_began_->instructions,
          counted.clocks + std::max(end - visit_began_->clocks, 0_clk)};
}

CodeState CodeRunner::state() {
  constexpr unsigned shown = 8;
  constexpr unsigned longest_instruction = 22;
  CodeState state{cpu_.type() == CpuType::m68000, core_.registers, core_.sr(), {}};
  if (core_.interrupted.instructions == core_.instructions) {
    state.registers.back() = core_.interrupted.sp;
    state.sr = core_.interrupted.sr;
  }
  for (auto back = static_cast<unsigned>(std::min<std::uint64_t>(shown, core_.instructions));
       back-- > 0;) {
    const Address at{core_.instruction_address(back)};
    CodeState::Instruction& instruction = state.last.emplace_back();
    instruction.address = at;
    instruction.symbol = cpu_.symbols.describe(at).value_or("");
    for (unsigned n = 0; n < longest_instruction; ++n)
      instruction.bytes.push_back(cpu_.try_peek(Cell<std::uint8_t>{at + n}).value_or(0));
  }
  return state;
}

}  // namespace macirq
