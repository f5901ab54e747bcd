#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "models/core/big_endian.h"
#include "models/core/clock.h"
#include "models/core/event_stream.h"
#include "models/cpu/cell.h"
#include "models/cpu/costs.h"
#include "models/cpu/guest_exit.h"
#include "models/cpu/ipl_sampler.h"
#include "models/cpu/registers.h"
#include "models/cpu/routines.h"
#include "models/cpu/symbols.h"

namespace macirq {

struct ProcessorConfig {
  CpuType type;
  Hertz clock;
  CostTable costs;
  Address rom;
};

/// A thread of guest execution, with registers and a stack of its own.
enum class Context : std::uint32_t { first = 0 };

class Activity;
class CodeRunner;

/// How listeners are to know 68k code that is called. A C++ routine has its own name and role.
struct Callee {
  Role role = Role::service;
  const std::string* name = nullptr;  ///< or else its symbol
};

/// The processor port: a 68k as its software sees it, and the OS's only way to the hardware.
///
/// This class is the programming model: registers, exceptions, calls and instruction boundaries.
/// A subclass supplies the pins and the simulation kernel. Every operation called an instruction
/// ends at a boundary, where a pending interrupt runs as a nested call before it returns.
class Processor {
 public:
  /// Calls and interrupts nest at most this deep; more is a guest crash.
  static constexpr unsigned nesting_limit = 200;

  Processor(const ProcessorConfig& config, EventStream& events);
  Processor(const Processor&) = delete;
  Processor& operator=(const Processor&) = delete;
  virtual ~Processor();

  Registers regs;
  Symbols symbols;

  CpuType type() const { return type_; }
  EventStream& events() const { return events_; }
  Clocks clocks() const { return now_; }
  /// For stamping events. The guest itself has no such clock.
  Time time() const { return clock_.edge(now_); }

  // --- Work ---

  /// Annotated work, with a boundary every Cost::instruction clocks and one at its end.
  void spend(Clocks work) {
    if (work < std::min(horizon_, attention_) - now_) {
      now_ += work;
    } else {
      run_stretch(work, never);
    }
  }
  void spend(Cost cost, std::int64_t times = 1) { spend(costs_[cost] * times); }

  /// Loops until the first boundary at or after `end`, however often it is interrupted.
  void idle_until(Clocks end) { run_stretch(never, end); }

  /// The same, but it ends sooner if an interrupt has been served.
  void idle_until_interrupted(Clocks end) { run_stretch(never, end, true); }

  /// Runs `steps` as one instruction, with no boundary until its end.
  template <class Steps>
  void instruction(const Steps& steps) {
    {
      const Counted inside(indivisible_);
      steps();
    }
    boundary();
  }

  // --- Memory ---

  /// Bus cycles alone: no processor work and no boundary. They throw BusError.
  template <class T>
  T read(Cell<T> cell) {
    show_watcher(cell.address);
    if (const Window* window = window_for(cell.address, sizeof(T))) {
      const std::uint32_t bits = load_big_endian<sizeof(T)>(window->at(cell.address));
      pass(time_for(*window, cell.address, sizeof(T)));
      return from_bits<T>(bits);
    }
    return from_bits<T>(transfer(cell.address, sizeof(T), false, 0));
  }
  template <class T>
  void write(Cell<T> cell, typename Cell<T>::Value value) {
    show_watcher(cell.address);
    const Window* window = window_for(cell.address, sizeof(T));
    if (window != nullptr && window->writable) {
      store_big_endian<sizeof(T)>(window->at(cell.address), to_bits(value));
      pass(time_for(*window, cell.address, sizeof(T)));
    } else {
      transfer(cell.address, sizeof(T), true, to_bits(value));
    }
  }

  /// A MOVE instruction from memory.
  template <class T>
  T load(Cell<T> cell) {
    pass(costs_[Cost::operand]);
    const T value = read(cell);
    boundary();
    return value;
  }
  /// A MOVE instruction to memory.
  template <class T>
  void store(Cell<T> cell, typename Cell<T>::Value value) {
    pass(costs_[Cost::operand]);
    write(cell, value);
    boundary();
  }
  /// An instruction that reads, changes and writes, as ADDQ and BSET do. Returns the old value.
  template <class T, class Change>
  T modify(Cell<T> cell, const Change& change) {
    pass(costs_[Cost::operand]);
    const T old = read(cell);
    write(cell, static_cast<T>(change(old)));
    boundary();
    return old;
  }

  template <class T>
  void push(T value) {
    store(grow_stack<T>(), value);
  }
  template <class T>
  T pop() {
    T value{};
    instruction([&] { value = load(shrink_stack<T>()); });
    return value;
  }

  /// MOVEM to and from the stack.
  void save(RegisterList list);
  void restore(RegisterList list);

  /// Debug access, for loaders and observers: no time and no side effect. They throw BusError.
  template <class T>
  T peek(Cell<T> cell) {
    if (const Window* window = window_for(cell.address, sizeof(T))) {
      return from_bits<T>(load_big_endian<sizeof(T)>(window->at(cell.address)));
    }
    std::array<std::uint8_t, sizeof(T)> bytes{};
    debug_access(cell.address, bytes.data(), sizeof(T), false);
    return from_bits<T>(load_big_endian(bytes.data(), sizeof(T)));
  }
  template <class T>
  std::optional<T> try_peek(Cell<T> cell) {
    try {
      return peek(cell);
    } catch (const BusError&) {
      return std::nullopt;
    }
  }
  template <class T>
  void poke(Cell<T> cell, typename Cell<T>::Value value) {
    std::array<std::uint8_t, sizeof(T)> bytes{};
    store_big_endian(bytes.data(), sizeof(T), to_bits(value));
    debug_access(cell.address, bytes.data(), sizeof(T), true);
  }
  std::vector<std::uint8_t> peek(Address from, Bytes size);
  void poke(Address to, std::vector<std::uint8_t> bytes);

  /// From now on, tells `watcher` of each address that is reached at interrupt time.
  void watch_interrupt_time(std::function<void(Address)> watcher) { watcher_ = std::move(watcher); }

  // --- The status register ---

  StatusRegister sr() const { return sr_; }
  /// Takes no time: condition codes come with the instruction that made them.
  void set_sr(StatusRegister value);
  /// An instruction that sets the interrupt mask. Returns the old one.
  Level set_mask(Level mask);

  /// The 68030's way to change the addressing mode. The 68020's MMU follows a pin.
  void load_mmu(Addressing mode) {
    instruction([&] {
      spend(Cost::load_mmu);
      set_addressing(mode);
    });
  }

  // --- Calls ---

  /// Puts a C++ routine in ROM, and returns its address.
  Address define(std::string_view name, Role role, std::function<Exit()> body);
  const Routines& routines() const { return routines_; }
  /// Forgets all but the first `count` routines, none of which may be running.
  void forget_routines(std::size_t count) { routines_.keep_first(count); }
  /// Where the JMP instructions at `address`, if there are any, lead.
  Address destination_of(Address address);
  /// What reports call the code at `address`.
  Name name_of(Address address);

  /// JSR. A Pascal routine drops `argument_bytes` from the stack before it returns.
  void call(Address target, std::uint32_t argument_bytes = 0, const Callee& callee = {});
  /// Executes an A-line instruction.
  void trap(TrapWord word, std::uint32_t argument_bytes = 0);

  /// Whether an interrupt is being served, or one was left by an exception. The mask cannot tell.
  bool at_interrupt_time() const { return interrupt_depth_ > 0; }
  /// How many have been served; it wraps.
  unsigned interrupts_taken() const { return interrupts_taken_; }
  /// The running context's innermost.
  const Activity* activity() const { return activity_; }

  /// The size of the frame that an interrupt or trap stacks.
  std::int32_t frame_size() const { return type_ == CpuType::m68000 ? 6 : 8; }

  // --- The users' 68k code ---

  /// The address of the last instruction that the core began, or nil.
  Address last_instruction() const;
  /// Nothing, unless a program's code has run.
  std::optional<CodeState> code_state() const;
  Symbols::Usage usage(const std::string& program, Time end) const;

  // --- Contexts ---

  /// A context that, when first switched to, calls `entry` on `stack`. When that returns, the
  /// context that created it goes on.
  virtual Context create_context(Address entry, Address stack) = 0;
  /// Suspends the running context until another switches back to it. It takes no guest time.
  virtual void switch_to(Context context) = 0;

 protected:
  /// Plain memory that is reached without a transaction, by its logical addresses.
  struct Window {
    Address first;
    std::uint32_t size;
    std::uint32_t address_mask;
    std::uint8_t* bytes;
    Clocks cycle;
    bool writable;
    std::function<Clocks(Clocks start, unsigned size)> end_of;  ///< a cycle, if `cycle` cannot say

    std::uint32_t offset(Address address) const {
      return (raw(address) & address_mask) - raw(first);
    }
    std::uint8_t* at(Address address) const { return bytes + offset(address); }
  };

  /// What a context keeps while it is suspended.
  struct Saved {
    Registers regs;
    StatusRegister sr;
    unsigned nesting;
    const Activity* activity;
  };

  /// One bus cycle, within one aligned bus word. It calls advance_to, and may throw BusError.
  virtual void bus_cycle(Address address, std::uint8_t* bytes, unsigned size, bool write) = 0;
  /// The acknowledge cycle. Returns the vector number.
  virtual std::uint8_t acknowledge(Level level) = 0;
  virtual void debug_access(Address address, std::uint8_t* bytes, std::uint32_t size,
                            bool write) = 0;
  virtual void set_addressing(Addressing mode) = 0;
  /// Lets the rest of the machine catch up with clocks(), then calls set_horizon.
  virtual void synchronise() = 0;
  /// Lets the machine run for `span` from clocks(), or only for as many whole `step`s as it takes
  /// for a change of /IPL to be seen. Returns how long that was.
  virtual Clocks sleep(Clocks span, Clocks step) = 0;

  const Clock& clock() const { return clock_; }
  void advance_to(Clocks clock) { pass(clock - now_); }
  /// The processor may run on alone while clocks() is less than `horizon`.
  void set_horizon(Clocks horizon) { horizon_ = horizon; }
  void set_costs(const CostTable& costs) { costs_ = costs; }
  /// Returns when the processor will see it.
  Clocks change_ipl(Time at, Level level);
  void open_window(const Window& window);
  void close_windows() { windows_.clear(); }

  /// The root of a context: calls `entry`, and reports a crash. Returns false after one.
  bool run_context(Address entry);
  Saved suspend() const { return {regs, sr_, nesting_, activity_}; }
  /// Tells listeners that the running context's code ends, or goes on, as if it returned or was
  /// called.
  void announce_pause() const;
  void announce_going_on(const Activity* activity) const;
  void resume(const Saved& saved);
  /// Writes what the ROM holds besides routines.
  void fill_rom();

 private:
  friend class Activity;
  friend class CodeRunner;

  class Counted {
   public:
    explicit Counted(unsigned& count) : count_(++count) {}
    Counted(const Counted&) = delete;
    Counted& operator=(const Counted&) = delete;
    ~Counted() { --count_; }

   private:
    unsigned& count_;
  };

  void pass(Clocks span) {
    now_ += span;
    if (now_ >= horizon_) synchronise();
  }
  void show_watcher(Address address) const {
    if (watching_) watcher_(address);
  }
  void boundary() {
    if (now_ >= attention_ && indivisible_ == 0) take_interrupts();
  }

  const Window* window_for(Address address, unsigned size) const {
    if (size > 1 && (raw(address) & 1) != 0 && type_ == CpuType::m68000) return nullptr;  // a fault
    for (const Window& window : windows_) {
      if (window.offset(address) <= window.size - size) return &window;
    }
    return nullptr;
  }
  Clocks time_for(const Window& window, Address address, unsigned size) const {
    const unsigned room = bus_width_ - (raw(address) & (bus_width_ - 1));
    if (!window.end_of) return size > room ? window.cycle * 2 : window.cycle;
    if (size <= room) return window.end_of(now_, size) - now_;
    return window.end_of(window.end_of(now_, room), size - room) - now_;
  }
  std::uint32_t transfer(Address address, unsigned size, bool write, std::uint32_t value);
  std::uint32_t move_within_word(Address address, unsigned size,
                                 std::optional<std::uint32_t> written);
  std::uint8_t* pass_whole_movem(Address first, unsigned count, Cost each);

  // The stack pointer stays even, and a byte lies in the high half of its word.
  template <class T>
  Cell<T> grow_stack() {
    return {regs.sp() -= sizeof(T) == 4 ? 4 : 2};
  }
  template <class T>
  Cell<T> shrink_stack() {
    const Cell<T> top{regs.sp()};
    regs.sp() += sizeof(T) == 4 ? 4 : 2;
    return top;
  }

  void run_stretch(Clocks work, Clocks end, bool until_interrupted = false);
  void take_interrupts();
  void take_interrupt(Level level);
  std::uint8_t acknowledge_and_tell(Level level);
  void enter_exception(std::uint8_t vector, StatusRegister interrupted);
  void run_until(Address address, Address stack, const Callee& callee);
  template <class Test>
  void run_while(const Callee& callee, const Test& goes_on);
  // Both return whether they ended with an RTE.
  bool run_routine(const Routine& routine);
  bool run_code(const Callee& callee, std::optional<Activity>& activity);
  CodeRunner& code_runner();
  void take_trap();
  void finish(Exit exit);

  CpuType type_;
  unsigned bus_width_;
  Clock clock_;
  CostTable costs_;
  EventStream& events_;
  Routines routines_;
  std::array<Name, 8> level_names_{};

  StatusRegister sr_{0x2700};
  IplSampler ipl_;
  std::vector<Window> windows_;
  Clocks now_{};
  Clocks horizon_{};    // the kernel's next event
  Clocks attention_{};  // no boundary before this one can take an interrupt
  unsigned indivisible_ = 0;
  unsigned nesting_ = 0;
  unsigned interrupt_depth_ = 0;
  unsigned interrupts_taken_ = 0;
  mutable const Activity* activity_ = nullptr;
  std::function<void(Address)> watcher_;
  bool watching_ = false;
  std::unique_ptr<CodeRunner> code_runner_;  // made when it is first needed
};

/// Tells listeners that the code from here to the end of the scope has this name.
class Activity {
 public:
  Activity(const Processor& cpu, Name its_name, Role its_role)
      : name(its_name), role(its_role), caller(cpu.activity_), cpu_(cpu) {
    cpu.activity_ = this;
    if (cpu.events().wanted<Enter>()) cpu.events().emit(Enter{cpu.time(), name, role});
  }
  Activity(const Activity&) = delete;
  Activity& operator=(const Activity&) = delete;
  ~Activity() {
    cpu_.activity_ = caller;
    if (cpu_.events().wanted<Leave>()) cpu_.events().emit(Leave{cpu_.time(), name, role});
  }

  const Name name;
  const Role role;
  const Activity* const caller;

 private:
  const Processor& cpu_;
};

}  // namespace macirq
