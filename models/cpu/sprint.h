#pragma once

#include "models/cpu/processor.h"

namespace macirq {

/// Stands in for the Processor in a loop over RAM and one other memory, with the same results. It
/// keeps the time and the two regions in the host's registers, and leaves to the Processor any step
/// that goes elsewhere, or that reaches an event or a boundary that matters.
class Sprint {
  using Long = Cell<std::uint32_t>;

 public:
  /// Calls `loop` with a Sprint, or with `cpu` itself where that would gain nothing.
  template <class Loop>
  static void run(Processor& cpu, Address other_memory, const Loop& loop) {
    const DmiRegion* ram = cpu.bus_unit_.region_for(nil, 4);
    if (cpu.type() == CpuType::m68000 || cpu.bus_unit_.is_followed() || ram == nullptr ||
        !ram->is_steady())
      return loop(cpu);
    Sprint sprint(cpu, other_memory);
    loop(sprint);
  }

  Sprint(const Sprint&) = delete;
  Sprint& operator=(const Sprint&) = delete;
  [[gnu::always_inline]] ~Sprint() { hand_back(); }

  template <class T>
  [[gnu::always_inline]] T read(Cell<T> cell) {
    if (const std::uint8_t* bytes = pass_access(cell.address, sizeof(T)))
      return from_bits<T>(load_big_endian<sizeof(T)>(bytes));
    hand_back();
    const T value = cpu_.read(cell);
    take_over();
    return value;
  }

  [[gnu::always_inline]] Clocks post(Long cell, std::uint32_t value) {
    const Clocks runs_on = now_ + 1_clk;
    if (std::uint8_t* bytes = pass_access(cell.address, 4)) {
      store_big_endian<4>(bytes, value);
      return now_ - runs_on;
    }
    hand_back();
    const Clocks overlap = cpu_.post(cell, value);
    take_over();
    return overlap;
  }

  [[gnu::always_inline]] void spend(Cost cost) {
    if (pass_work(cpu_.costs_[cost], 0_clk)) return;
    hand_back();
    cpu_.spend(cost);
    take_over();
  }

  [[gnu::always_inline]] void spend_during(Clocks& overlap, Cost cost) {
    const Clocks hidden = std::min(overlap, cpu_.costs_[cost]);
    if (pass_work(cpu_.costs_[cost], hidden)) {
      overlap -= hidden;
      return;
    }
    hand_back();
    Clocks left = overlap;
    cpu_.spend_during(left, cost);
    overlap = left;
    take_over();
  }

 private:
  [[gnu::always_inline]] Sprint(Processor& cpu, Address other_memory)
      : cpu_(cpu), other_memory_(other_memory) {
    take_over();
  }

  // Returns null, with no time passed, if the Processor must do it.
  [[gnu::always_inline]] std::uint8_t* pass_access(Address address, unsigned size) {
    if (ram_.holds(address, size)) {
      const bool is_split = (raw(address) & 3) + size > 4;
      return pass_until(now_ + (is_split ? ram_.cycle * 2 : ram_.cycle)) ? ram_.at(address)
                                                                         : nullptr;
    }
    if (!other_.holds(address, size) || (raw(address) & 3) + size > 4) return nullptr;
    return pass_until(other_.end_of_cycle(now_, address, {})) ? other_.at(address) : nullptr;
  }
  [[gnu::always_inline]] bool pass_work(Clocks work, Clocks hidden) {
    if (!pass_until(now_ + work - hidden)) return false;
    work_ += work;
    return true;
  }
  [[gnu::always_inline]] bool pass_until(Clocks end) {
    if (end >= limit_) return false;
    now_ = end;
    return true;
  }

  // A RamTiming would remember a cycle that was then left to the Processor.
  static DmiRegion if_plain(const Processor& cpu, Address address) {
    const DmiRegion* region = cpu.bus_unit_.region_for(address, 4);
    const bool is_plain = region != nullptr && region->writable && region->ram == nullptr;
    return is_plain && !cpu.bus_unit_.is_followed() ? *region : DmiRegion{};
  }
  // An interrupt may have changed anything.
  [[gnu::always_inline]] void take_over() {
    taken_at_ = now_ = cpu_.clocks();
    limit_ = std::min(cpu_.bus_unit_.keeper.quantum_end(), cpu_.boundaries_.first_to_matter());
    ram_ = if_plain(cpu_, nil);
    other_ = if_plain(cpu_, other_memory_);
  }
  [[gnu::always_inline]] void hand_back() {
    cpu_.bus_unit_.keeper.inc(now_ - std::exchange(taken_at_, now_));
    cpu_.footprint_.add(std::exchange(work_, {}));
  }

  Processor& cpu_;
  Address other_memory_;
  DmiRegion ram_{};
  DmiRegion other_{};
  Clocks taken_at_{};
  Clocks now_{};
  Clocks limit_{};
  Clocks work_{};
};

}  // namespace macirq
