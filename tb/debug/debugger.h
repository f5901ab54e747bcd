#pragma once

#include "tb/debug/gdb_session.h"
#include "tb/debug/monitor.h"

namespace macirq::tb {

/// Stops the machine for GDB. It only observes, and the whole simulation waits while it talks, so a
/// run's results are the same with it unless the user changes something.
class Debugger final : private InstructionObserver {
 public:
  /// The first stop is before the first 68k instruction, or at time zero if there will be none.
  Debugger(GdbLink& link, Platform& platform, const LatencyMeter& meter, const Scenario& scenario);

  /// For a run that has ended before any stop, as GDB is still waiting to be answered.
  void finish();

 private:
  /// Where a step began. It passes over the OS, over interrupts and over other applications.
  struct Step {
    unsigned interrupt_depth;
    Address from;
    Address stack;
    std::optional<Address> process;
    bool is_from_os;
  };
  struct Reason {
    std::string reply;
    std::string text{};
  };

  bool is_attentive() const override { return is_attached_; }
  void before_instruction(m68k::Core& core) override;
  bool ends_step(const m68k::Core& core) const;
  void between_routines(Role role);
  void note_access(Address address, unsigned size, BusUnit::Access access);
  void note_mistake(const Reason& reason, const std::optional<CodeState>& code);
  void listen_now_and_then(unsigned period);

  GdbRegisters os_registers() const;
  /// Returns the machine as GDB left it.
  Halt stop(Reason reason, const GdbRegisters& registers, bool may_change_registers = false);

  GdbLink& link_;
  Processor& cpu_;
  Monitor monitor_;
  GdbSession session_;
  bool is_attached_ = true;
  bool has_stopped_ = false;
  std::optional<Reason> due_;  // a stop that is to come as soon as may be
  std::optional<Step> step_;
  unsigned since_listening_ = 0;
  std::set<std::string> mistakes_;
};

}  // namespace macirq::tb
