// The part of processor.cpp that must be inlined.
#pragma once

#include <utility>

#include "models/cpu/processor.h"

namespace macirq {

inline void Processor::boundary() {
  if (boundaries_.matters(clocks())) boundaries_.take_interrupts(*this);
}

inline void Processor::spend(Clocks work) {
  footprint_.add(work);
  if (bus_unit_.keeper.has_room_for(work) && boundaries_.is_quiet_for(work, clocks())) {
    bus_unit_.keeper.inc(work);
  } else {
    boundaries_.run_stretch(*this, work, never);
  }
}

template <class T>
Clocks Processor::post(Cell<T> cell, typename Cell<T>::Value value) {
  const Clocks runs_on = clocks() + 1_clk;
  write(cell, value);
  return type_ == CpuType::m68000 ? 0_clk : clocks() - runs_on;
}

inline void Processor::spend_during(Clocks& overlap, Cost cost) {
  const Clocks hidden = std::min(overlap, costs_[cost]);
  overlap -= hidden;
  footprint_.add(hidden);
  hidden < costs_[cost] ? spend(costs_[cost] - hidden) : boundary();
}

template <class Steps>
void Processor::instruction(const Steps& steps) {
  {
    const Boundaries::Indivisible inside(boundaries_);
    steps();
  }
  boundary();
}

template <class T>
T Processor::load(Cell<T> cell) {
  pass(Cost::operand);
  const T value = read(cell);
  boundary();
  return value;
}

template <class T>
void Processor::store(Cell<T> cell, typename Cell<T>::Value value) {
  pass(Cost::operand);
  write(cell, value);
  boundary();
}

template <class T, class Change>
T Processor::modify(Cell<T> cell, const Change& change) {
  pass(Cost::operand);
  const T old = read(cell);
  write(cell, static_cast<T>(change(old)));
  boundary();
  return old;
}

template <class T>
T Processor::pop() {
  T value{};
  instruction([&] { value = load(shrink_stack<T>()); });
  return value;
}

// In the order that they have in memory.
template <class Visit>
[[gnu::always_inline]] inline void Processor::for_each_in(RegisterList list, const Visit& visit) {
  for (unsigned n = 0; n < 8; ++n) {
    if ((list.d >> n & 1) != 0) visit(regs.d[n]);
  }
  for (unsigned n = 0; n < 8; ++n) {
    if ((list.a >> n & 1) != 0) visit(regs.a[n]);
  }
}

// For a constant list this becomes a few stores.
[[gnu::always_inline]] inline void Processor::save(RegisterList list) {
  pass(Cost::save_registers);
  const unsigned count = list.count();
  const Clocks each = costs_[Cost::save_register];
  if (std::uint8_t* block = bus_unit_.pass_whole_block(regs.sp() - 4 * count, count, each)) {
    footprint_.add(each * count);
    for_each_in(list, [&block](auto value) {
      store_big_endian<4>(std::exchange(block, block + 4), to_bits(value));
    });
    regs.sp() -= 4 * count;
  } else {
    save_one_by_one(list);
  }
  boundary();
}

[[gnu::always_inline]] inline void Processor::restore(RegisterList list) {
  pass(Cost::restore_registers);
  const unsigned count = list.count();
  const Clocks each = costs_[Cost::restore_register];
  if (const std::uint8_t* block = bus_unit_.pass_whole_block(regs.sp(), count, each)) {
    footprint_.add(each * count);
    regs.sp() += 4 * count;
    for_each_in(list, [&block](auto& value) {
      value = from_bits<std::decay_t<decltype(value)>>(
          load_big_endian<4>(std::exchange(block, block + 4)));
    });
  } else {
    restore_one_by_one(list);
  }
  boundary();
}

template <class T>
std::optional<T> Processor::try_peek(Cell<T> cell) {
  try {
    return peek(cell);
  } catch (const BusError&) {
    return std::nullopt;
  }
}

inline void Processor::call(Address target, std::uint32_t argument_bytes, const Callee& callee) {
  calls_.call(target, argument_bytes, callee);
}

// The stack pointer stays even, and a byte lies in the high half of its word.
template <class T>
Cell<T> Processor::grow_stack() {
  return {regs.sp() -= sizeof(T) == 4 ? 4 : 2};
}

template <class T>
Cell<T> Processor::shrink_stack() {
  const Cell<T> top{regs.sp()};
  regs.sp() += sizeof(T) == 4 ? 4 : 2;
  return top;
}

}  // namespace macirq
