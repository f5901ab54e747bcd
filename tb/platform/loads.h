#pragma once

#include <map>

#include "models/core/lateness.h"
#include "sw/kernel/os.h"
#include "sw/memory/disk.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// The guest code that a scenario describes, for one start of the OS. Unlike the OS it may know the
/// processor's real clock, since its work and its schedule are given in time.
class Loads {
 public:
  /// Opens the drivers, installs the tasks and puts the applications on the disk, as the last step
  /// of start-up.
  Loads(const sw::Os& os, sw::Disk& disk, const Scenario& scenario);
  Loads(const Loads&) = delete;
  Loads& operator=(const Loads&) = delete;

  /// Calls the programs that are cards' drivers, with interrupts on but for the slots'.
  void open_driver_programs();
  void prime_timers(Time zero);
  /// Calls the other programs that are INITs.
  void run_inits() const;

  /// Idles or runs the applications for ever, and does each thing that is planned when it is due.
  /// `began` is later than `zero` after a restart: the applications that should then be running are
  /// launched again.
  void run_foreground(Time zero, Time began);

 private:
  struct Timer {
    Lateness lateness;
    Address record = nil;
    Time last_late{};
  };

  bool has_handler(const CardLoad& card) const;
  bool needs_stock_handler(const CardLoad& card) const;
  void install(const CardLoad& card);
  void complete_program(const CardLoad& card);
  void set_up(const CardLoad& card);
  Address routine_for(const VblLoad& load);
  Address routine_for(const TimerLoad& load);
  void start(const VblLoad& load, Address record, Address routine) const;
  void start(const TimerLoad& load, Address record, Address routine) const;
  Time timer_unit() const {
    return scenario_.os_version < OsVersion::v6_0_3 ? Time{1ms} : Time{1us};
  }
  void prime_first(const TimerLoad& load, Time origin);
  void prime(const TimerLoad& load, Time delay);
  std::function<void()> waking(const std::optional<std::string>& app) const;

  sw::File file_for(const AppLoad& app);
  void run_application(const AppLoad& app);
  void launch(const std::string& name, bool in_background) const;
  void run_section(const MaskLoad& mask) const;

  void load(const ProgramLoad& program, sw::Disk& disk);
  void run_init(const ProgramLoad& program, Slot slot) const;
  bool has_driver_program(const CardLoad& card) const {
    return card.program && !scenario_.programs.empty();
  }

  sw::Os os_;
  const Scenario& scenario_;
  std::map<std::string, Address> serials_;  // of each application, in the system's memory
  std::map<std::string, Timer> timers_;
  std::map<std::string, Address> entries_;  // of each program that is no resource file
};

}  // namespace macirq::tb
