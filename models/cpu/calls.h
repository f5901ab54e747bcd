#pragma once

#include <memory>
#include <optional>

#include "models/core/event_stream.h"
#include "models/cpu/routines.h"
#include "models/cpu/symbols.h"
#include "models/m68k/registers.h"

namespace macirq {

class Activity;
class CodeRunner;
class Processor;

/// A thread of guest execution, with registers and a stack of its own.
enum class Context : std::uint32_t { first = 0 };

/// How listeners are to know 68k code that is called. A C++ routine has its own name and role.
struct Callee {
  Role role = Role::service;
  const std::string* name = nullptr;  ///< or else its symbol
};

/// The processor's calls, traps and interrupts, and the contexts that they nest in. Each stacks
/// what a 68k would, then runs whatever code it finds until control comes back, so that nesting in
/// the guest is nesting on the host.
class Calls {
 public:
  /// More is a guest crash.
  static constexpr unsigned nesting_limit = 200;

  /// What a context keeps while it is suspended.
  struct Saved {
    Registers regs;
    StatusRegister sr;
    unsigned nesting;
    const Activity* activity;
  };

  Calls(Processor& cpu, Address rom, EventStream& events);
  ~Calls();

  void call(Address target, std::uint32_t argument_bytes, const Callee& callee);
  /// With no test of the stack, and no boundary after it.
  void call_and_return(Address target, Address stack, const Callee& callee);
  void trap(TrapWord word, std::uint32_t argument_bytes);
  void interrupt(Level level);
  std::uint8_t acknowledge_and_tell(Level level);
  bool is_in_interrupt() const { return interrupt_depth_ > 0; }
  unsigned interrupt_depth() const { return interrupt_depth_; }

  /// Where the JMP instructions at `address`, if there are any, lead.
  Address destination_of(Address address);
  Name name_of(Address address);
  /// Writes what the ROM holds besides routines.
  void fill_rom();

  /// The root of a context: calls `entry`, and reports a crash. Returns false after one.
  bool run_context(Address entry);
  Saved suspend() const;
  void resume(const Saved& saved);
  /// Tell listeners that the running context's code ends or goes on, as if it returned or was
  /// called.
  void announce_pause() const;
  void announce_going_on(const Activity* innermost) const;

  /// Null until 68k code has run.
  CodeRunner* code_runner() const { return code_runner_.get(); }

  Routines routines;
  mutable const Activity* activity = nullptr;  ///< the running context's innermost

 private:
  void enter_exception(std::uint8_t vector, StatusRegister interrupted);
  void run_until(Address address, Address stack, const Callee& callee);
  void require_stack(Address stack) const;
  template <class Test>
  void run_while(const Callee& callee, const Test& goes_on);
  // Both return whether they ended with an RTE.
  bool run_routine(const Routine& routine);
  bool run_code(const Callee& callee, std::optional<Activity>& code);
  bool is_charged(const Symbols::Program& program) const;
  CodeRunner& runner();
  void finish(Exit exit);

  Processor& cpu_;
  std::array<Name, 8> level_names_{};
  unsigned nesting_ = 0;
  unsigned interrupt_depth_ = 0;
  std::unique_ptr<CodeRunner> code_runner_;
};

}  // namespace macirq
