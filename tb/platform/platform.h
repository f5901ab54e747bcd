#pragma once

#include <functional>
#include <optional>

#include <systemc>

#include "hw/board/board.h"
#include "sw/abi/toolbox.h"
#include "sw/kernel/rules.h"
#include "sw/memory/disk.h"
#include "tb/platform/outcome.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// A board with the OS on it, running a scenario's loads. SystemC elaborates once, so a process
/// can make only one; see run_in_workers.
class Platform : public sc_core::sc_module {
 public:
  explicit Platform(const Scenario& scenario, const sc_core::sc_module_name& name = "macirq");

  /// Starts the OS, and simulates for the scenario's duration, or until stop(), sc_stop() or a
  /// crash. Listeners must be attached before. `foreground` is guest code that runs from time zero,
  /// with the mask at 0; when it returns, the scenario's own foreground follows. It is not run
  /// again after a restart.
  Outcome run(std::function<void()> foreground = {});

  /// The same with no OS: `program` runs from reset, which is time zero, with interrupts masked.
  Outcome run_bare(const std::function<void()>& program);

  /// For such a program: start-up as far as the cards' PrimaryInits.
  void start_managers();

  /// Ends the run at `time`, unless it ends sooner.
  void end_at(Time time);

  /// Ends the run now. Guest code may call it, and it does not return.
  void stop();

  EventStream events;
  hw::Board board;
  Processor& cpu;
  sw::Disk disk;  ///< guest code may add files
  sw::Rules rules;
  const sw::Os os;
  sw::Toolbox toolbox;

 private:
  SC_HAS_PROCESS(Platform);

  Outcome simulate(const std::function<void()>& from_reset);
  void run_os(const std::function<void()>& foreground);
  void note_stop();
  void begin_measuring();
  void visit_host(Time now);
  void time_is_up();

  Scenario scenario_;
  Outcome outcome_;
  bool measuring_ = false;
  std::uint32_t first_tick_ = 0;
  std::uint32_t ticks_before_restart_ = 0;
  hw::Alarm end_{"end"};
};

}  // namespace macirq::tb
