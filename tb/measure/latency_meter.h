#pragma once

#include <functional>

#include "models/core/clock.h"
#include "models/machine/machine.h"
#include "tb/measure/explainer.h"
#include "tb/measure/vbl_calendar.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Follows each request from time zero to the first instruction of the handler or task that has
/// its source's name, and gives every nanosecond of the wait a cause. It follows the work
/// to its end too, which is the request's response.
class LatencyMeter {
 public:
  /// A timer that is primed this long after it should have run has waited since then. Sooner, its
  /// owner was merely slow to begin.
  static constexpr Nanoseconds priming_grace = 100ms;

  LatencyMeter(EventStream& events, const Machine& machine);

  /// Lists a source even if it never asks. Others are listed when they first do.
  void expect(Name name, const Source& source);
  /// A timer that is first `due` then, even if the machine never gets round to priming it.
  void expect_timer(Name name, Time due);
  void expect_vbl_task(Name name, int every) { vbl_calendar_.expect(name, every); }

  /// Tells `listener`, at each change, from when a source has a request waiting, if it has one.
  /// For a timer that may be in the future.
  void on_waiting(std::function<void(Time at, Name, std::optional<Time> from)> listener) {
    on_waiting_.push_back(std::move(listener));
  }
  void on_sample(std::function<void(const Sample&)> listener) {
    on_sample_.push_back(std::move(listener));
  }

  /// Call it when the run has ended, before reading the results.
  void finish(Time end);

  /// Once they have been read. With thousands of sources they are most of a run's memory.
  void forget_causes(Name name);

  const std::deque<SourceRecord>& sources() const { return sources_; }
  const SourceRecord& source(Name name) const { return *by_name_.at(raw(name)); }
  const ActivityLog& log() const { return log_; }

 private:
  /// A handler or task that is running.
  struct Call {
    Call(Wait&& served, Nanoseconds now) : wait(std::move(served)), began(now) {}

    Wait wait;  // for what it starts to inherit
    Nanoseconds began;
    Errand errand{};
    SourceRecord* heir = nullptr;  // the deferred task that it installed last
    bool was_refused = false;      // as that was still queued
  };

  SourceRecord& record_of(Name source);
  SourceRecord* find(Name source) const;
  Nanoseconds since(Time at) const { return since_zero(at, zero_.value_or(at)); }

  void request(const Request& request);
  Wait inherit(Nanoseconds now);
  void refuse(const Refusal& refusal);
  void count_retrace(Name retrace, Time at, bool is_lost);
  bool claim_vbl_wait(SourceRecord& source, const Request& request);
  void call_off(Time at, Name name, Address record);
  void schedule(const Due& due);
  void withdraw(const Withdrawal& withdrawal);
  void enter(const Enter& code);
  void leave(const Leave& code);
  static void finish_work(Call& call, Nanoseconds now);
  void serve(SourceRecord& source, Wait& wait, Nanoseconds now);
  void lose(SourceRecord& source, Nanoseconds asked);
  void report(const Sample& sample) const;
  void report_waiting(const SourceRecord& source, Time at) const;
  void explain_all(Nanoseconds now);

  ActivityLog log_;
  Explainer explainer_;
  VblCalendar vbl_calendar_;
  Clock via_clock_;
  IrqLevels levels_;
  std::optional<Time> zero_;
  std::optional<Time> os_clock_start_;
  std::deque<SourceRecord> sources_;
  std::vector<SourceRecord*> by_name_;
  std::vector<Call> calls_;
  Causes spent_causes_;
  std::vector<std::function<void(Time, Name, std::optional<Time>)>> on_waiting_;
  std::vector<std::function<void(const Sample&)>> on_sample_;
};

}  // namespace macirq::tb
