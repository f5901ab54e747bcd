#pragma once

#include <deque>

#include "tb/bound/busy_window.h"
#include "tb/bound/os_costs.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// A handler or task, with its place in the order of service and the parts of its cost. That leaves
/// out the end of its interrupt, which depends on what was interrupted.
struct Activation : Demand {
  enum class Kind : std::uint8_t {
    interrupt,  ///< has an interrupt to itself
    slot,       ///< shares one with the slots that ask at the same poll
    timer,      ///< served in order of due time with the other timers
    vbl,
    deferred,
  };
  Kind kind{};
  int rank = 0;                        ///< the dispatcher takes the least first
  const Activation* parent = nullptr;  ///< the handler that runs or defers it
  bool is_source = true;

  Nanoseconds entry{};  ///< until the poll that finds it
  Nanoseconds lead{};   ///< from there to its first instruction, as in CodeCosts
  Nanoseconds hold{};   ///< from there until it can take another request
  Nanoseconds body{};   ///< or until its end, with its work
  Nanoseconds least_response{};
  Nanoseconds saved_if_refused{};  ///< when its deferred task is still queued

  // Of a VBL task
  std::int64_t every = 1;
  Nanoseconds ahead{};  ///< the other tasks that may run before it
  // Of a handler
  Nanoseconds idle_cursor{};  ///< the part of its body that finds the mouse at rest
  Nanoseconds tasks{};        ///< all the VBL tasks that it runs
};

/// A [[mask]].
struct Section {
  Blocker blocker;
  std::optional<Time> period;
  Time jitter;
};

/// Whether the Time Manager's alarm may ring with no task due, as it does if none is for 83 ms.
bool alarm_may_idle(const Scenario& scenario);

/// A scenario as the analysis sees it: all that can take the processor, and for how long.
class Workload {
 public:
  /// Throws Unmeasured if `costs` lack something that the scenario has.
  Workload(const Scenario& scenario, const OsCosts& costs);
  Workload(const Workload&) = delete;

  struct Unmeasured : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

  const Activation* find(const std::string& name) const;
  const LevelCosts& level_of(Tier tier) const;
  /// The longest that the OS's own code at a lower tier shuts this one out.
  Nanoseconds closed(Tier tier) const { return level_of(tier).closed + rare_in_priming_; }
  /// The longest that some work takes, if nothing interrupts it.
  Nanoseconds longest(const Work& work) const;

  const Scenario& scenario;
  const OsCosts& costs;
  std::deque<Activation> activations;
  std::vector<Section> sections;
  std::vector<const Activation*> deferred;
  const Activation* cursor = nullptr;  ///< what drawing adds to an update that is not deferred
  /// A handler that interrupts a section at level 1 does not return to mask 0. Any deferred task
  /// that it installs is then left waiting for a later interrupt.
  bool strands_deferred = false;
  /// What a slot adds to the lead of a later one in the same scan, beside its own body.
  Nanoseconds step = unbounded;
  /// What an interrupt's end costs more when it goes on to the deferred tasks.
  Nanoseconds opening{};

 private:
  Nanoseconds clocks(Clocks count) const;
  Nanoseconds least(const Work& work) const;
  const CodeCosts& costs_of(const std::string& name) const;
  Activation& add(const std::string& name, Tier tier, int rank, Arrivals arrivals,
                  const Work& work = {});
  Activation& add_slot(const std::string& name, Slot slot, int priority, Arrivals arrivals,
                       const Work& work = {});
  void add_clocks();
  void add_devices();
  void add_adb();
  void add_plus_input();
  void add_timers();
  void add_cursor();
  void add_vbl_tasks();
  void add_deferred(const std::string& name, const Activation& parent, const Work& work);
  void add_sections();

  Nanoseconds rare_in_priming_{};
};

}  // namespace macirq::tb
