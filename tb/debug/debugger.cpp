#include "tb/debug/debugger.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "models/m68k/core.h"
#include "sw/memory/heap.h"
#include "tb/host/workers.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// GDB's numbers for SIGINT, SIGTRAP and SIGSEGV
constexpr const char* by_user = "T02";
constexpr const char* by_trap = "T05";
constexpr const char* by_crash = "T0b";

// They are a pointer's top three bits. With any of the next five it is a device's address.
Address without_handle_flags(Address address) {
  return (raw(address) & 0x1F00'0000) == 0 ? sw::stripped(address) : address;
}

std::string first_elf_file(const Scenario& scenario) {
  for (const ProgramLoad& program : scenario.programs) {
    if (program.image.form == ProgramImage::Form::linked)
      return std::filesystem::absolute(program.file).string();
  }
  return "";
}

GdbRegisters registers_of(const std::array<std::uint32_t, 16>& file, std::uint16_t sr,
                          std::uint32_t pc) {
  GdbRegisters registers{};
  std::copy(file.begin(), file.end(), registers.begin());
  registers[gdb_sr] = sr;
  registers[gdb_pc] = pc;
  return registers;
}

}  // namespace

Debugger::Debugger(GdbLink& link, Platform& platform, const LatencyMeter& meter,
                   const Scenario& scenario)
    : link_(link),
      cpu_(platform.cpu),
      monitor_(platform, meter),
      session_(link, cpu_, first_elf_file(scenario),
               [this](const std::string& command) { return monitor_.answer(command); }) {
  EventStream& events = platform.events;
  cpu_.add_observer(*this);
  if (!scenario.has_68k_code())
    events.on<TimeZero>([this](const TimeZero&) { stop({by_trap}, os_registers()); });
  events.on<Enter>([this](const Enter& code) { between_routines(code.role); });
  events.on<Leave>([this](const Leave& code) { between_routines(code.role); });
  events.on<ProgramEnd>([this](const ProgramEnd&) {
    if (step_) step_->process.reset();
  });
  events.on<Note>([this](const Note& note) {
    if (note.kind == "debugger" && has_stopped_)
      due_ = {by_trap, note.text.empty() ? "The program called Debugger" : note.text};
  });
  events.on<Violation>([this](const Violation& broken) {
    note_mistake({broken.code ? by_crash : by_trap, broken.rule + ": " + broken.detail},
                 broken.code);
  });
  events.on<Crash>([this](const Crash& crash) {
    note_mistake({by_crash, crash.rule + ": " + crash.detail}, crash.code);
  });
}

void Debugger::finish() {
  if (!has_stopped_) stop({by_trap}, os_registers());
}

void Debugger::before_instruction(m68k::Core& core) {
  if (!is_attached_) return;
  listen_now_and_then(4096);
  const Address pc{core.address()};
  if (!due_ && session_.breakpoints.count(sw::stripped(pc)) > 0)
    due_ = {std::string(by_trap) + "swbreak:;"};
  if (!due_ && (!has_stopped_ || (step_ && ends_step(core)))) due_ = {by_trap};
  if (!due_) return;

  const Halt halt = stop(*due_, registers_of(core.registers, core.sr(), raw(pc)), true);
  if (!halt.was_changed) return;
  core.set_sr(static_cast<std::uint16_t>(halt.registers[gdb_sr]));
  std::copy_n(halt.registers.begin(), core.registers.size(), core.registers.begin());
  core.displace(~std::uint64_t{0});
  const Cell<std::uint32_t> next{Address{halt.registers[gdb_pc] & ~1U}};
  core.resume_at(raw(next.address),
                 cpu_.try_peek(next).value_or(std::uint32_t{opcode::illegal} << 16));
}

// A return to the OS ends a step, and a call of it does not.
bool Debugger::ends_step(const m68k::Core& core) const {
  if (cpu_.routines().holds(Address{core.address()})) {
    return !step_->is_from_os && cpu_.interrupt_depth() == step_->interrupt_depth &&
           core.instruction_address() == raw(step_->from) &&
           Address{core.registers.back()} > step_->stack;
  }
  return step_->is_from_os ||
         (cpu_.interrupt_depth() <= step_->interrupt_depth &&
          (!step_->process || step_->process == cpu_.peek(sw::lowmem::current_process)));
}

// No 68k code may be running at all, and Ctrl-C and watchpoints must still stop the machine.
void Debugger::between_routines(Role role) {
  if (!is_attached_ || !has_stopped_ || role == Role::stall) return;
  if (due_ && (cpu_.routines().holds(cpu_.regs.pc) || role == Role::interrupt))
    stop(*due_, os_registers());
  listen_now_and_then(64);
}

void Debugger::listen_now_and_then(unsigned period) {
  if (++since_listening_ < period || due_) return;
  since_listening_ = 0;
  if (link_.wants_attention()) due_ = {by_user};
}

void Debugger::note_access(Address address, unsigned size, BusUnit::Access access) {
  using Kind = Watchpoint::Kind;
  if (due_ || access == BusUnit::Access::fetch) return;
  address = without_handle_flags(address);
  for (const Watchpoint& point : session_.watchpoints) {
    const Address first = without_handle_flags(point.first);
    const bool overlaps = address - first < point.size || first - address < size;
    const Kind kind = access == BusUnit::Access::write ? Kind::write : Kind::read;
    if (!overlaps || (point.kind != kind && point.kind != Kind::access)) continue;
    const char* name = point.kind == Kind::write  ? "watch"
                       : point.kind == Kind::read ? "rwatch"
                                                  : "awatch";
    due_ = {fmt::format("{}{}:{:x};", by_trap, name, raw(point.first))};
  }
}

// One that the OS finds is shown at the 68k instruction that led to it. Each stops only once.
void Debugger::note_mistake(const Reason& reason, const std::optional<CodeState>& code) {
  if (!is_attached_ || !mistakes_.insert(reason.text).second) return;
  if (reason.reply != by_crash && !cpu_.routines().holds(cpu_.regs.pc)) {
    due_ = reason;
    return;
  }
  const std::optional<CodeState> state = code ? code : cpu_.code_state();
  stop(reason, state && !state->last.empty()
                   ? registers_of(state->registers, state->sr, raw(state->last.back().address))
                   : os_registers());
}

GdbRegisters Debugger::os_registers() const {
  std::array<std::uint32_t, 16> file{};
  for (std::size_t n = 0; n < 8; ++n) {
    file[n] = cpu_.regs.d[n];
    file[8 + n] = raw(cpu_.regs.a[n]);
  }
  return registers_of(file, cpu_.sr().bits(), raw(cpu_.regs.pc));
}

// At the first stop it is GDB that asks why.
Halt Debugger::stop(Reason reason, const GdbRegisters& registers, bool may_change_registers) {
  due_.reset();
  step_.reset();
  if (std::exchange(has_stopped_, true)) {
    if (!reason.text.empty()) link_.print(printable(reason.text) + "\n");
    link_.send(reason.reply);
  }
  Halt halt{std::move(reason.reply), registers, may_change_registers};
  const GdbSession::Order order = session_.serve(halt);
  if (order == GdbSession::Order::kill) abandon_job("GDB ended the run; nothing was written");
  is_attached_ = order != GdbSession::Order::detach;
  if (order == GdbSession::Order::step) {
    const Address pc{halt.registers[gdb_pc]};
    step_ = {cpu_.interrupt_depth(), pc, Address{halt.registers[gdb_sp]},
             cpu_.peek(sw::lowmem::current_process), cpu_.routines().holds(pc)};
  }
  BusUnit::Probe probe;
  if (is_attached_ && !session_.watchpoints.empty())
    probe = [this](auto address, auto size, auto access) { note_access(address, size, access); };
  cpu_.watch_data(probe);
  return halt;
}

}  // namespace macirq::tb
