#pragma once

#include <fstream>
#include <map>

#include "tb/measure/latency_meter.h"
#include "tb/platform/outcome.h"
#include "tb/trace/trace_options.h"

namespace macirq::tb {

/// Streams a run in the trace event format that Perfetto reads: nested slices for the running code,
/// a track for each source's waits, an arrow from each to its service, and counters.
class Timeline {
 public:
  Timeline(const TraceFile& file, const TraceOptions& options, EventStream& events,
           LatencyMeter& meter);

  /// Throws std::system_error if any of it could not be written.
  void finish(const Outcome& outcome);

 private:
  enum class Track : std::uint32_t { processor = 1 };
  enum class Counter : std::uint8_t { deferred, timers, mask };

  /// Slices of one track may not overlap, so a source whose requests queue has several.
  struct Lane {
    Track track;
    Nanoseconds free_from;
  };

  /// Returns whether `at` is within the window.
  bool advance(Time at);
  void count(Time at, Counter counter, std::size_t value);
  void show(const Sample& sample);
  Track track_for(Name source, Nanoseconds from, Nanoseconds to);

  void write_begin(const Enter& code);
  void write_counter(Counter counter);
  void write_event(char phase, Track track, Nanoseconds at, const std::string& fields = "");
  void write_track_name(Track track, const std::string& name);

  std::ofstream out_;
  const EventStream& events_;
  Nanoseconds from_;
  Nanoseconds to_;
  std::optional<Time> origin_;
  Nanoseconds zero_{};
  Nanoseconds now_{};
  bool has_begun_ = false;
  std::vector<Enter> stack_;
  std::size_t open_slices_ = 0;
  std::array<std::size_t, 3> counters_{0, 0, raw(Level::highest)};
  std::map<Name, std::vector<Lane>> lanes_;
  std::uint32_t tracks_ = 1;
  std::int64_t arrows_ = 0;
  bool arrow_waits_ = false;  // for the slice that it points at
};

}  // namespace macirq::tb
