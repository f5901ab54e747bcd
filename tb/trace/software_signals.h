#pragma once

#include "models/cpu/processor.h"
#include "tb/measure/latency_meter.h"
#include "tb/trace/dump.h"

namespace macirq::tb {

/// The scope `os` of a waveform: what code is running, which sources wait, and how long the queues
/// are.
class SoftwareSignals {
 public:
  /// `later_sources` are those that the meter will meet only as the run goes on.
  SoftwareSignals(Dump& dump, const Processor& cpu, LatencyMeter& meter,
                  const std::vector<std::string>& later_sources);

  /// The signal that is high while the source waits, once the window has begun.
  std::optional<Dump::Signal> waiting_signal(Name source) { return state_of(source).waiting; }

 private:
  using Signal = Dump::Signal;

  /// The innermost code of one kind, as text.
  struct Innermost {
    Signal signal;
    std::vector<Name> stack{};
  };

  struct State {
    std::optional<Signal> running;
    int calls = 0;
    std::optional<Signal> waiting;
    std::optional<Time> waits_from;
  };

  State& state_of(Name name);
  Innermost* innermost_for(Role role);
  void show_code(Time at, Name name, Role role, bool enters);
  void show_waiting(Time at, Name source, std::optional<Time> from);
  void show_wait(const State& source, Time now);
  void add_named_signals(const Processor& cpu, const LatencyMeter& meter,
                         const std::vector<std::string>& later_sources);

  Dump& dump_;
  EventStream& events_;
  Innermost activity_;
  Innermost process_;
  Innermost handler_;
  Innermost task_;
  std::vector<State> by_name_;
};

}  // namespace macirq::tb
