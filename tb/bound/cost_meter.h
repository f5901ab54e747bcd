#pragma once

#include <set>

#include "tb/bound/os_costs.h"
#include "tb/measure/latency_meter.h"

namespace macirq::tb {

/// Cuts each interrupt into the pieces of OsCosts, and keeps the longest of each.
class CostMeter {
 public:
  /// The scenario's masked sections are passed over, and its deferred tasks' `work` is taken off.
  CostMeter(EventStream& events, LatencyMeter& latency, const Scenario& scenario);

  /// Code that never ran to its end is left out.
  OsCosts costs() const;

  /// `listener` is told how long each call of the cursor's task took.
  void on_cursor(std::function<void(Nanoseconds)> listener) { on_cursor_ = std::move(listener); }

 private:
  struct Code {
    CodeCosts costs{};
    bool is_deferred = false;
    Time work{};
    bool has_run = false;
  };
  struct Call {
    Name name;
    Time began;
    Time in_tasks{};
    bool was_refused = false;
  };
  /// An interrupt, or at the bottom the foreground. Its times leave out those above it.
  struct Frame {
    Level level = Level::none;
    Time lag{};   // of its own time behind the real one
    Time mark{};  // its last poll, or the end of its last handler or task
    int polls = 0;
    const Code* served = nullptr;
    bool follows_handler = false;  // with no poll since
    bool returns_to_zero = false;
    std::vector<Call> calls{};
    std::array<std::optional<Time>, 8> open_at{};  // by Level: when it last could have been taken
  };

  Time own(Time at) const { return at - frames_.back().lag; }
  Time in_call(Time at) const;
  Code* tracked(Name name);
  void keep(Nanoseconds& longest, Time span) const;

  void enter(const Enter& code);
  void leave(const Leave& code);
  void end_idle_alarm(Time at);
  void poll(Time at);
  void boundary(const Boundary& boundary);
  void open(Time at, Level mask);
  void end_interrupt(Time at);

  EventStream& events_;
  std::map<Name, Code> code_;
  std::set<Name> sections_;
  std::set<Name> applications_;
  Name cursor_;
  Name alarm_;
  Name timer_clock_;
  std::function<void(Nanoseconds)> on_cursor_;

  OsCosts costs_;
  std::optional<Time> zero_;
  std::vector<Frame> frames_{1};
  std::vector<Time> interrupted_at_;
  Time last_open_{};   // the last boundary at mask 0
  Time last_quiet_{};  // and the last of those at which nothing was taken
  Time cursor_began_{};
  Level mask_{};
  bool deferred_wait_ = false;
  int foreground_depth_ = 0;
  Time turn_began_{};
};

}  // namespace macirq::tb
