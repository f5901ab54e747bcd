#pragma once

#include <map>

#include "tb/measure/latency_meter.h"
#include "tb/platform/platform.h"
#include "tb/trace/vcd_writer.h"

namespace macirq::tb {

/// Records a run from time zero: every wire of the board, the processor's mask and bus cycles,
/// what code is running, and which sources are waiting. Make it before the run.
class Waveform : public sc_core::sc_module {
 public:
  Waveform(const std::string& path, Platform& platform, LatencyMeter& meter,
           const sc_core::sc_module_name& name = "waveform");

  void finish(const Outcome& outcome);

 private:
  using Signal = VcdWriter::Signal;

  void follow_wires(const sc_core::sc_object& module, const VcdWriter::Scope& scope);
  template <class Channel>
  void follow(const Channel& channel, const VcdWriter::Scope& scope, unsigned width);
  void follow_processor();
  void follow_code();
  void begin(Time zero, const Processor& cpu, const LatencyMeter& meter);
  void show_code(Time at, Name name, int change);
  void show_waiting(Time at, Name source, std::optional<Nanoseconds> from);
  void advance(Time at);

  template <class Value>
  void set(Time at, Signal signal, const Value& value) {
    advance(at);
    vcd_.set(signal, value);
  }

  struct Running {
    Signal signal;
    int calls = 0;
  };

  struct Waiting {
    Signal signal;
    Nanoseconds planned;
  };

  EventStream& events_;
  VcdWriter vcd_;
  std::optional<Time> zero_;
  Signal activity_{};
  std::vector<Name> stack_;
  std::map<Name, Running> running_;
  std::map<Name, Waiting> waiting_;
  std::set<std::pair<Nanoseconds, Signal>> coming_;  // when timers fall due
};

}  // namespace macirq::tb
