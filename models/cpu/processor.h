#pragma once

#include "models/core/clock.h"
#include "models/cpu/boundaries.h"
#include "models/cpu/bus_unit.h"
#include "models/cpu/calls.h"
#include "models/cpu/costs.h"
#include "models/cpu/footprint.h"
#include "models/cpu/guest_exit.h"
#include "models/cpu/observer.h"

namespace macirq {

struct ProcessorConfig {
  CpuType type;
  Hertz clock;
  CostTable costs;
  Address rom;
  Clocks ram_cycle = shortest_bus_cycle(type);
  Bytes bursting_ram{};  ///< from address 0
};

// clang-format off
/// The processor port: a 68k as its software sees it, and the OS's only way to the hardware. Every
/// instruction ends at a boundary, where a pending interrupt runs as a nested call. A subclass
/// supplies the pins.
class Processor : protected ProcessorPins {
 public:
  Processor(const ProcessorConfig& config, EventStream& events);
  virtual ~Processor() = default;

  Registers regs;
  Symbols symbols;
  CpuType type() const { return type_; }
  EventStream& events() const { return events_; }
  Clocks clocks() const { return bus_unit_.keeper.now(); }
  Time time() const { return clock_.edge(clocks()); }  ///< for events: the guest has no such clock

  // Annotated work has a boundary every Cost::instruction clocks, and one at its end.
  void spend(Clocks work);
  void spend(Cost cost, std::int64_t times = 1) { spend(costs_[cost] * times); }
  void idle_until(Clocks end) { boundaries_.run_stretch(*this, never, end); }
  void idle_until_interrupted(Clocks end) { boundaries_.run_stretch(*this, never, end, true); }
  template <class Steps> void instruction(const Steps& steps);  ///< with no boundary inside

  // Instructions. All accesses throw BusError.
  template <class T> T load(Cell<T> cell);
  template <class T> void store(Cell<T> cell, typename Cell<T>::Value value);
  template <class T, class Change> T modify(Cell<T> cell, const Change& change);  ///< gives the old
  template <class T> void push(T value) { store(grow_stack<T>(), value); }
  template <class T> T pop();
  void save(RegisterList list);  ///< MOVEM to the stack; the list is without A7
  void restore(RegisterList list);
  Level set_mask(Level mask);      ///< gives the old one
  void load_mmu(Addressing mode);  ///< the 68030's way; the 68020's MMU follows a pin

  // Bus cycles alone, and the status register: no work and no boundary.
  template <class T> T read(Cell<T> cell) { return bus_unit_.read(cell); }
  template <class T> void write(Cell<T> cell, typename Cell<T>::Value v) { bus_unit_.write(cell, v); }
  /// A write that a 68020 or 68030 runs on from. Returns how long work that needs no bus may overlap it.
  template <class T> Clocks post(Cell<T> cell, typename Cell<T>::Value value);
  void spend_during(Clocks& overlap, Cost cost);  ///< such work, with its boundary
  StatusRegister sr() const { return sr_; }
  void set_sr(StatusRegister value);

  // The caches, which are null until 68k code has run.
  m68k::Caches* caches() const { return bus_unit_.caches(); }
  void clear_caches(m68k::Long bits = m68k::cacr::clear) const { if (caches() != nullptr) caches()->clear(bits); }

  // Debug access, for loaders and observers: no time and no side effect.
  template <class T> T peek(Cell<T> cell) { return bus_unit_.peek(cell); }
  template <class T> std::optional<T> try_peek(Cell<T> cell);
  template <class T> void poke(Cell<T> cell, typename Cell<T>::Value v) { bus_unit_.poke(cell, v); }
  std::vector<std::uint8_t> peek(Address from, Bytes size);
  void poke(Address to, std::vector<std::uint8_t> bytes);

  // Calls. A Pascal routine drops `argument_bytes` from the stack before it returns.
  Address define(std::string_view name, Role role, std::function<Exit()> body);  ///< in ROM
  void call(Address target, std::uint32_t argument_bytes = 0, const Callee& callee = {});
  /// The same for a routine that may drop the wrong number. Returns how many bytes it left behind.
  std::int32_t call_and_mend_stack(Address target, std::uint32_t argument_bytes);
  void trap(TrapWord word, std::uint32_t argument_bytes = 0) { calls_.trap(word, argument_bytes); }
  std::int32_t frame_size() const { return type_ == CpuType::m68000 ? 6 : 8; }  ///< of an exception
  const Routines& routines() const { return calls_.routines; }
  void forget_routines(std::size_t kept) { calls_.routines.keep_first(kept); }  ///< none may be running

  // A context first calls `entry`. When that returns, its creator goes on. Switching takes no time.
  virtual Context create_context(Address entry, Address stack) = 0;
  virtual void switch_to(Context context) = 0;

  // For reports, the rule checker and the debugger.
  bool at_interrupt_time() const { return calls_.is_in_interrupt(); }  ///< the mask cannot tell
  unsigned interrupt_depth() const { return calls_.interrupt_depth(); }
  unsigned interrupts_taken() const { return boundaries_.interrupts_taken(); }  ///< it wraps
  void watch_interrupt_time(std::function<void(Address)> watcher);  ///< told of each access then
  void watch_data(BusUnit::Probe probe) { bus_unit_.set_probe(std::move(probe)); }  ///< at all times
  void add_observer(InstructionObserver& observer) { observers_.push_back(&observer); }
  const Activity* activity() const { return calls_.activity; }
  Address destination_of(Address jump) { return calls_.destination_of(jump); }
  Name name_of(Address code) { return calls_.name_of(code); }
  Address last_instruction() const;             ///< that the core began, or nil
  std::optional<CodeState> code_state() const;  ///< nothing, unless a program's code has run
  Symbols::Usage usage(const std::string& program, Time end) const;
  // clang-format on

 protected:
  const Clock& clock() const { return clock_; }

  BusUnit bus_unit_;
  Boundaries boundaries_;
  Calls calls_;
  CostTable costs_;

 private:
  friend class Activity;
  friend class Boundaries;
  friend class Calls;
  friend class CodeRunner;
  friend class Sprint;

  void pass(Cost cost) {
    footprint_.add(costs_[cost]);
    bus_unit_.keeper.pass(costs_[cost]);
  }
  void boundary();
  template <class Visit>
  void for_each_in(RegisterList list, const Visit& visit);
  void save_one_by_one(RegisterList list);
  void restore_one_by_one(RegisterList list);
  template <class T>
  Cell<T> grow_stack();
  template <class T>
  Cell<T> shrink_stack();

  CpuType type_;
  Clocks ram_cycle_;
  Footprint footprint_;
  StatusRegister sr_{0x2700};
  Clock clock_;
  EventStream& events_;
  std::vector<InstructionObserver*> observers_;
};

}  // namespace macirq

#include "models/cpu/processor_inline.h"
