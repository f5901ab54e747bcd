#pragma once

#include <functional>
#include <map>
#include <set>

#include "tb/trace/dump_format.h"
#include "tb/trace/signal_filter.h"
#include "tb/trace/trace_options.h"

namespace macirq::tb {

/// The signals of a waveform and their present values, streamed to a file for the time of a window.
/// Until that begins, signals may be added. Of several changes at one instant, the last is written.
class Dump {
 public:
  /// One that the filter left out takes values like any other.
  enum class Signal : std::uint32_t {};

  struct Track : Variable {
    bool is_picked;
    bool has_changed = false;
    DumpFormat::Handle handle{};
    std::string value{};
    std::string written{};
  };

  Dump(const TraceFile& file, const TraceOptions& options);

  /// Any names will do: they are made unique identifiers.
  Signal add(const Scope& scope, const std::string& name, unsigned width);
  const Track& track(Signal signal) const { return tracks_[raw(signal)]; }
  const std::vector<Track>& tracks() const { return tracks_; }

  /// The instant that the file counts from. Only the first call counts.
  void count_from(Time origin) { origin_ = origin_.value_or(origin); }
  /// These need the origin.
  Nanoseconds stamp_of(Time at) const { return std::chrono::floor<Nanoseconds>(at - *origin_); }
  Time time_of(Nanoseconds stamp) const { return *origin_ + stamp; }

  /// `action` is called just before the window begins, and may still add signals.
  void before_beginning(std::function<void()> action) {
    before_beginning_.push_back(std::move(action));
  }
  Nanoseconds from() const { return from_; }
  Nanoseconds now() const { return now_; }

  /// Instants must not go backwards. Returns false once the window has ended.
  bool advance(Time at);

  void set(Signal signal, std::uint32_t value);
  void set(Signal signal, const std::string& text);
  /// From bits of any width, which lie with the lowest first.
  void set_bits(Signal signal, const void* bits);
  template <class Value>
  void set(Time at, Signal signal, const Value& value) {
    if (advance(at)) set(signal, value);
  }

  /// A change that is known ahead of its time.
  void set_later(Time at, Signal signal, std::uint32_t value);
  void call_off(Time at, Signal signal) { coming_.erase({stamp_of(at), signal}); }

  /// For signals that follow from the time alone: `step` sets them for the instant that it is
  /// given, and returns that of their next change.
  void follow_clock(std::function<Nanoseconds(Nanoseconds)> step) { step_ = std::move(step); }

  /// Throws std::system_error if any of the file could not be written.
  void finish(Time end, bool is_partial);

 private:
  void begin();
  void declare_all();
  void catch_up(Nanoseconds until);
  void move_to(Nanoseconds now);
  void write(Track& track);

  std::unique_ptr<DumpFormat> format_;
  SignalFilter filter_;
  Nanoseconds from_;
  Nanoseconds to_;
  std::optional<Time> origin_;
  std::vector<Track> tracks_;
  std::set<std::pair<Scope, std::string>> taken_;
  std::vector<std::function<void()>> before_beginning_;
  std::map<std::pair<Nanoseconds, Signal>, std::uint32_t> coming_;
  std::function<Nanoseconds(Nanoseconds)> step_;
  Nanoseconds next_step_ = Nanoseconds::max();
  std::vector<Signal> changed_;
  Nanoseconds now_ = from_;
  Nanoseconds stamped_ = from_;
  bool has_begun_ = false;
};

}  // namespace macirq::tb
