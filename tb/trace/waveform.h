#pragma once

#include <map>

#include "hw/rtl/block.h"
#include "tb/experiments/run_options.h"
#include "tb/measure/latency_meter.h"
#include "tb/platform/platform.h"
#include "tb/trace/vcd_writer.h"

namespace macirq::tb {

/// Records a run: every wire of the board and every signal of its RTL, the processor's mask and bus
/// cycles, what code is running, and which sources are waiting. Make it before the run.
class Waveform : public sc_core::sc_module {
 public:
  Waveform(const std::string& path, const TraceWindow& window, Platform& platform,
           LatencyMeter& meter, const sc_core::sc_module_name& name = "waveform");

  void finish(const Outcome& outcome);

 private:
  using Signal = VcdWriter::Signal;

  void follow_rtl(hw::RtlBlock& block, const VcdWriter::Scope& scope);
  void follow_wires(const sc_core::sc_object& module, const VcdWriter::Scope& scope);
  template <class Channel>
  void follow(const Channel& channel, const VcdWriter::Scope& scope, unsigned width);
  void follow_processor();
  void follow_code();
  void begin();
  void show_code(Time at, Name name, int change);
  void show_waiting(Time at, Name source, std::optional<Nanoseconds> from);
  /// Returns false once the window has ended.
  bool advance(Time at);

  template <class Value>
  void set(Time at, Signal signal, const Value& value) {
    if (advance(at)) vcd_.set(signal, value);
  }

  struct Running {
    std::optional<Signal> signal;
    int calls = 0;
  };

  struct Waiting {
    std::optional<Signal> signal;
    std::optional<Nanoseconds> from;
  };

  void show(const Waiting& waiting, Nanoseconds now);

  const Processor& cpu_;
  const LatencyMeter& meter_;
  EventStream& events_;
  TraceWindow window_;
  VcdWriter vcd_;
  std::optional<Time> origin_;
  Nanoseconds zero_{};  // from the origin
  Signal activity_{};
  std::vector<Name> stack_;
  std::map<Name, Running> running_;
  std::map<Name, Waiting> waiting_;
  std::set<std::pair<Nanoseconds, Signal>> coming_;  // when timers fall due
};

}  // namespace macirq::tb
