#include "models/cpu/processor.h"

#include <utility>

#include "models/cpu/code_runner.h"

namespace macirq {

Processor::Processor(const ProcessorConfig& config, EventStream& events)
    : bus_unit_(config.type, *this),
      calls_(*this, config.rom, events),
      costs_(config.costs),
      type_(config.type),
      ram_cycle_(config.ram_cycle),
      footprint_(config.costs[Cost::operand]),
      clock_(config.clock),
      events_(events) {}

void Processor::save_one_by_one(RegisterList list) {
  const auto save_file = [this](const auto& file, unsigned chosen) {
    for (unsigned n = 8; n-- > 0;) {
      if ((chosen >> n & 1) == 0) continue;
      const Cell<std::uint32_t> top = grow_stack<std::uint32_t>();
      pass(Cost::save_register);
      write(top, to_bits(file[n]));
    }
  };
  save_file(regs.a, list.a);
  save_file(regs.d, list.d);
}

void Processor::restore_one_by_one(RegisterList list) {
  for_each_in(list, [this](auto& value) {
    const auto top = shrink_stack<std::decay_t<decltype(value)>>();
    pass(Cost::restore_register);
    value = read(top);
  });
}

std::vector<std::uint8_t> Processor::peek(Address from, Bytes size) {
  std::vector<std::uint8_t> bytes(raw(size));
  debug_access(from, bytes.data(), raw(size), false);
  return bytes;
}

void Processor::poke(Address to, std::vector<std::uint8_t> bytes) {
  bus_unit_.poke(to, bytes.data(), static_cast<std::uint32_t>(bytes.size()));
}

void Processor::set_sr(StatusRegister value) {
  constexpr unsigned stack_bits = StatusRegister::supervisor | StatusRegister::master;
  const Level old = sr_.mask();
  if (((value.bits() ^ sr_.bits()) & stack_bits) != 0) {
    regs.resting_sps[raw(sr_.stack())] = regs.sp();
    regs.sp() = regs.resting_sps[raw(value.stack())];
  }
  sr_ = value;
  if (value.mask() == old) return;
  if (value.mask() < old) boundaries_.note_lower_mask(clocks());
  if (events_.wanted<MaskChange>()) events_.emit(MaskChange{time(), value.mask()});
}

Level Processor::set_mask(Level mask) {
  const Level old = sr_.mask();
  pass(Cost::set_mask);
  set_sr(sr_.with_mask(mask));
  boundary();
  return old;
}

void Processor::load_mmu(Addressing mode) {
  instruction([&] {
    spend(Cost::load_mmu);
    set_addressing(mode);
    // Its tags are logical addresses, and those above 8 MB now lead elsewhere.
    if (caches() != nullptr) caches()->data.forget_from(8 << 20);
  });
}

Address Processor::define(std::string_view name, Role role, std::function<Exit()> body) {
  return calls_.routines.add({events_.name(name), role, std::move(body)});
}

void Processor::watch_interrupt_time(std::function<void(Address)> watcher) {
  bus_unit_.set_watcher(std::move(watcher));
}

std::int32_t Processor::call_and_mend_stack(Address target, std::uint32_t argument_bytes) {
  const Address stack = regs.sp() + argument_bytes;
  calls_.call_and_return(target, stack, {});
  const auto left = from_bits<std::int32_t>(stack - std::exchange(regs.sp(), stack));
  boundary();
  return left;
}

Address Processor::last_instruction() const {
  return calls_.code_runner() != nullptr ? calls_.code_runner()->last_instruction() : nil;
}

std::optional<CodeState> Processor::code_state() const {
  if (calls_.code_runner() == nullptr || !symbols.has_programs()) return std::nullopt;
  return calls_.code_runner()->state();
}

Symbols::Usage Processor::usage(const std::string& program, Time end) const {
  return calls_.code_runner() != nullptr
             ? calls_.code_runner()->usage(program, clock_.cycle_at(end))
             : Symbols::Usage{};
}

}  // namespace macirq
