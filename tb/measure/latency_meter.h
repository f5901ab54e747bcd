#pragma once

#include <functional>

#include "models/machine/machine.h"
#include "tb/measure/activity_log.h"
#include "tb/measure/source_record.h"

namespace macirq::tb {

/// Follows each request from time zero to the first instruction of the handler or task that has
/// its source's name, and gives every nanosecond of the wait a cause.
class LatencyMeter {
 public:
  LatencyMeter(EventStream& events, const Machine& machine);

  /// Lists a source even if it never asks. Others are listed when they first do.
  void expect(Name source, Level level, std::optional<Time> deadline = std::nullopt);

  /// Tells `listener`, at each change, from when a source has a request waiting, if it has one.
  /// For a timer that may be in the future.
  void on_waiting(std::function<void(Time at, Name, std::optional<Nanoseconds> from)> listener) {
    on_waiting_.push_back(std::move(listener));
  }
  void on_sample(std::function<void(const Sample&)> listener) {
    on_sample_.push_back(std::move(listener));
  }

  /// Call it when the run has ended, before reading the results.
  void finish(Time end);

  const std::deque<SourceRecord>& sources() const { return sources_; }
  const SourceRecord& source(Name name) const { return *by_name_.at(raw(name)); }
  const ActivityLog& log() const { return log_; }

 private:
  SourceRecord& record_of(Name source);
  SourceRecord* find(Name source) const;
  Nanoseconds since(Time at) const { return since_zero(at, zero_.value_or(at)); }

  void request(const Request& request);
  void schedule(const Due& due);
  void withdraw(const Withdrawal& withdrawal);
  void enter(const Enter& code);
  void serve(SourceRecord& source, Wait& wait, Nanoseconds now);
  void lose(SourceRecord& source, Nanoseconds asked);
  void report(const Sample& sample) const;
  void report_waiting(const SourceRecord& source, Time at) const;

  Name cause_of(const ActivityLog::Stretch& stretch, const Wait& wait) const;
  void explain(Wait& wait, Nanoseconds now) const;
  const std::vector<Cause>& causes_of(Wait& wait, Nanoseconds now);
  std::vector<Cause> story_of(const Wait& wait, Nanoseconds now) const;

  ActivityLog log_;
  Name backlog_;
  Name others_;
  Name earlier_;
  Hertz via_clock_;
  IrqLevels levels_;
  std::optional<Time> zero_;
  std::optional<Time> os_clock_start_;
  std::deque<SourceRecord> sources_;
  std::vector<SourceRecord*> by_name_;
  std::vector<Wait>
      serving_;  // the request of each handler and task now running, for what it starts to inherit
  std::vector<Cause> scratch_;
  std::vector<std::function<void(Time, Name, std::optional<Nanoseconds>)>> on_waiting_;
  std::vector<std::function<void(const Sample&)>> on_sample_;
};

}  // namespace macirq::tb
