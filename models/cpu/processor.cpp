// The processor's time and memory. Calls and exceptions are in control_flow.cpp.
#include "models/cpu/processor.h"

#include <utility>

#include "models/cpu/code_runner.h"

namespace macirq {

Processor::Processor(const ProcessorConfig& config, EventStream& events)
    : type_(config.type),
      bus_width_(bus_width(config.type)),
      clock_(config.clock),
      costs_(config.costs),
      events_(events),
      routines_(config.rom) {
  for (unsigned level = 1; level < level_names_.size(); ++level) {
    level_names_[level] = events.name("level " + std::to_string(level));
  }
}

Processor::~Processor() = default;

// Skips the boundaries at which nothing can happen. Each step is a whole number of instructions,
// so the boundaries lie where they would if every one were visited.
void Processor::run_stretch(Clocks work, Clocks end, bool until_interrupted) {
  const unsigned taken = interrupts_taken_;
  constexpr Clocks longest_sleep{1 << 24};  // so that its end is a time that can be written
  while (work > 0_clk && now_ < end && (!until_interrupted || interrupts_taken_ == taken)) {
    const Clocks interrupt = indivisible_ == 0 ? attention_ : never;
    const Clocks quiet =
        std::clamp(std::min(interrupt, end) - now_, 1_clk, std::min(work, longest_sleep));
    Clocks step = std::min(round_up(quiet, costs_[Cost::instruction]), work);
    if (now_ + step >= horizon_) step = sleep(step, costs_[Cost::instruction]);
    work -= step;
    pass(step);
    boundary();
  }
}

std::uint32_t Processor::transfer(Address address, unsigned size, bool write, std::uint32_t value) {
  if (type_ == CpuType::m68000 && size > 1 && (raw(address) & 1) != 0) {
    throw ProcessorFault(vector::address_error, "odd address " + to_string(address));
  }
  std::array<std::uint8_t, 4> bytes{};
  store_big_endian<4>(bytes.data(), value << 8 * (4 - size));
  for (unsigned done = 0; done < size;) {
    const Address next = address + done;
    const unsigned part = std::min(size - done, bus_width_ - (raw(next) & (bus_width_ - 1)));
    bus_cycle(next, bytes.data() + done, part, write);
    done += part;
  }
  return load_big_endian(bytes.data(), size);
}

std::uint32_t Processor::move_within_word(Address address, unsigned size,
                                          std::optional<std::uint32_t> written) {
  show_watcher(address);
  const Window* window = window_for(address, size);
  if (window == nullptr || (written && !window->writable))
    return transfer(address, size, written.has_value(), written.value_or(0));
  if (written) store_big_endian(window->at(address), size, *written);
  const std::uint32_t value = load_big_endian(window->at(address), size);
  pass(time_for(*window, address, size));
  return value;
}

// If the registers' place on the stack is plain memory and no event comes before they have all
// moved, takes their time at once and returns that memory.
std::uint8_t* Processor::pass_whole_movem(Address first, unsigned count, Cost each) {
  const Window* window = watching_ ? nullptr : window_for(first, 4);
  if (window == nullptr || window->end_of || !window->writable ||
      window->size - window->offset(first) < 4 * count)
    return nullptr;
  const Clocks span = (costs_[each] + time_for(*window, first, 4)) * count;
  if (now_ + span >= horizon_) return nullptr;
  now_ += span;
  return window->at(first);
}

void Processor::save(RegisterList list) {
  pass(costs_[Cost::save_registers]);
  const unsigned count = list.count();
  std::uint8_t* block = pass_whole_movem(regs.sp() - 4 * count, count, Cost::save_register);
  if (block != nullptr) block += 4 * count;
  const auto save_file = [&](const auto& file, unsigned chosen) {
    for (unsigned n = 0; chosen != 0; chosen ^= 1U << n) {
      n = 31 - static_cast<unsigned>(__builtin_clz(chosen));
      const Cell<std::uint32_t> top = grow_stack<std::uint32_t>();
      if (block != nullptr) {
        store_big_endian<4>(block -= 4, to_bits(file[n]));
      } else {
        pass(costs_[Cost::save_register]);
        write(top, to_bits(file[n]));
      }
    }
  };
  save_file(regs.a, list.a);
  save_file(regs.d, list.d);
  boundary();
}

void Processor::restore(RegisterList list) {
  pass(costs_[Cost::restore_registers]);
  const std::uint8_t* block = pass_whole_movem(regs.sp(), list.count(), Cost::restore_register);
  const auto restore_file = [&](auto& file, unsigned chosen) {
    using Value = std::decay_t<decltype(file[0])>;
    for (; chosen != 0; chosen &= chosen - 1) {
      const auto n = static_cast<unsigned>(__builtin_ctz(chosen));
      const Cell<Value> top = shrink_stack<Value>();
      if (block != nullptr) {
        file[n] = from_bits<Value>(load_big_endian<4>(std::exchange(block, block + 4)));
      } else {
        pass(costs_[Cost::restore_register]);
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
  debug_access(to, bytes.data(), static_cast<std::uint32_t>(bytes.size()), true);
}

void Processor::set_sr(StatusRegister value) {
  const Level old = sr_.mask();
  if (value.stack() != sr_.stack()) {
    regs.resting_sps[raw(sr_.stack())] = regs.sp();
    regs.sp() = regs.resting_sps[raw(value.stack())];
  }
  sr_ = value;
  if (value.mask() == old) return;
  if (value.mask() < old) attention_ = now_;
  if (events_.wanted<MaskChange>()) events_.emit(MaskChange{time(), value.mask()});
}

Level Processor::set_mask(Level mask) {
  const Level old = sr_.mask();
  pass(costs_[Cost::set_mask]);
  set_sr(sr_.with_mask(mask));
  boundary();
  return old;
}

Clocks Processor::change_ipl(Time at, Level level) {
  ipl_.change(clock_.next_edge(at), level);
  attention_ = std::min(attention_, ipl_.next_change());
  return ipl_.last_change();
}

void Processor::open_window(const Window& window) {
  const auto same = [&](const Window& open) { return open.first == window.first; };
  if (std::none_of(windows_.begin(), windows_.end(), same)) windows_.push_back(window);
}

void Processor::resume(const Saved& saved) {
  set_sr(saved.sr);
  regs = saved.regs;
  nesting_ = saved.nesting;
  activity_ = saved.activity;
}

Address Processor::last_instruction() const {
  return code_runner_ ? code_runner_->last_instruction() : nil;
}

std::optional<CodeState> Processor::code_state() const {
  if (!code_runner_ || !symbols.has_programs()) return std::nullopt;
  return code_runner_->state();
}

Symbols::Usage Processor::usage(const std::string& program, Time end) const {
  return code_runner_ ? code_runner_->usage(program, clock_.cycle_at(end)) : Symbols::Usage{};
}

void Processor::announce_pause() const {
  for (const Activity* open = activity_; open != nullptr; open = open->caller) {
    events_.emit(Leave{time(), open->name, open->role});
  }
}

void Processor::announce_going_on(const Activity* activity) const {
  if (activity == nullptr) return;
  announce_going_on(activity->caller);
  events_.emit(Enter{time(), activity->name, activity->role});
}

}  // namespace macirq
