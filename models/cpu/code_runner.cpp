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
  core_.ram_cycle = cpu.ram_cycle_;
  core_.caches.set_control(m68k::cacr::all_on);
  if (!core_.is_68000) cpu.bus_unit_.set_caches(core_.caches);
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
    pass_time();
    if (core_.now >= attention()) break;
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

// The machine's time is that of the bus, which the instructions may be behind.
void CodeRunner::pass_time() {
  const Clocks finished = core_.finished();
  keeper().advance_to(finished);
  if (cpu_.clocks() > finished) core_.now = core_.bus_free = cpu_.clocks();  // a card had the bus
  cpu_.boundaries_.note_lag(core_.now, cpu_.clocks());
  cpu_.set_sr(StatusRegister{core_.sr()});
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
  core_.now = cpu_.boundaries_.own_clock(cpu_.clocks());
  core_.bus_free = cpu_.clocks();
  if (const std::uint64_t entries = cpu_.footprint_.take()) core_.displace(entries);
}

void CodeRunner::take_registers_back() {
  Registers& regs = cpu_.regs;
  pass_time();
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
      ram != nullptr && ram->writable && ram->crossing == nullptr && !cpu_.bus_unit_.is_watched();
  core_.set_direct(is_plain ? m68k::DirectMemory{ram->bytes, ram->size, ram->cycle, ram->ram}
                            : m68k::DirectMemory{});
}

void CodeRunner::end_cycle(Clocks& now) {
  now = cpu_.clocks();
  const Clocks end = core_.end;
  set_limits();
  core_.end = std::min(core_.end, end);
}

std::uint32_t CodeRunner::cycle(Clocks& now, Address address, unsigned size,
                                m68k::FunctionCode code, std::optional<std::uint32_t> written) {
  keeper().advance_to(now);
  std::optional<std::uint32_t> value;
  try {
    value = cpu_.bus_unit_.move_within_word(address, size, written);
  } catch (const BusError&) {
    value.reset();
  }
  end_cycle(now);
  if (!value)
    throw m68k::Fault{m68k::Fault::Kind::bus_error, raw(address), code, written.has_value()};
  return *value;
}

std::optional<m68k::Line> CodeRunner::read_line(Clocks& now, std::uint32_t address) {
  if (cpu_.caching_of(Address{address}) != Caching::by_bursts) return std::nullopt;
  keeper().advance_to(now);
  const m68k::Line line = cpu_.bus_unit_.read_line(Address{address});
  end_cycle(now);
  return line;
}

void CodeRunner::show(Clocks now, std::uint32_t address, unsigned size, m68k::Access access) {
  if (!cpu_.bus_unit_.is_watched()) return;
  if (!keeper().has_room_for(now - cpu_.clocks())) core_.end = {};
  keeper().advance_to(now);
  cpu_.regs.a[5] = Address{core_.a(5)};
  cpu_.bus_unit_.show(Address{address}, size, access);
}

std::uint32_t CodeRunner::read(Clocks& now, std::uint32_t address, unsigned size,
                               m68k::FunctionCode code) {
  return cycle(now, Address{address}, size, code, std::nullopt);
}

void CodeRunner::write(Clocks& now, std::uint32_t address, unsigned size, m68k::FunctionCode code,
                       std::uint32_t value) {
  cycle(now, Address{address}, size, code, value);
  if (!core_.is_68000) cpu_.boundaries_.note_posted_write(now);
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
