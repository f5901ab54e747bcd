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

void Processor::save(RegisterList list) {
  pass(Cost::save_registers);
  const unsigned count = list.count();
  std::uint8_t* block =
      bus_unit_.pass_whole_block(regs.sp() - 4 * count, count, costs_[Cost::save_register]);
  if (block != nullptr) {
    footprint_.add(costs_[Cost::save_register] * count);
    block += 4 * count;
  }
  const auto save_file = [&](const auto& file, unsigned chosen) {
    for (unsigned n = 0; chosen != 0; chosen ^= 1U << n) {
      n = 31 - static_cast<unsigned>(__builtin_clz(chosen));
      const Cell<std::uint32_t> top = grow_stack<std::uint32_t>();
      if (block != nullptr) {
        store_big_endian<4>(block -= 4, to_bits(file[n]));
      } else {
        pass(Cost::save_register);
        write(top, to_bits(file[n]));
      }
    }
  };
  save_file(regs.a, list.a);
  save_file(regs.d, list.d);
  boundary();
}

void Processor::restore(RegisterList list) {
  pass(Cost::restore_registers);
  const std::uint8_t* block =
      bus_unit_.pass_whole_block(regs.sp(), list.count(), costs_[Cost::restore_register]);
  if (block != nullptr) footprint_.add(costs_[Cost::restore_register] * list.count());
  const auto restore_file = [&](auto& file, unsigned chosen) {
    using Value = std::decay_t<decltype(file[0])>;
    for (; chosen != 0; chosen &= chosen - 1) {
      const auto n = static_cast<unsigned>(__builtin_ctz(chosen));
      const Cell<Value> top = shrink_stack<Value>();
      if (block != nullptr) {
        file[n] = from_bits<Value>(load_big_endian<4>(std::exchange(block, block + 4)));
      } else {
        pass(Cost::restore_register);
        file[n] = read(top);
      }
    }
  };
  restore_file(regs.d, list.d);
  restore_file(regs.a, list.a);
  boundary();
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
  const Level old = sr_.mask();
  if (value.stack() != sr_.stack()) {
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
