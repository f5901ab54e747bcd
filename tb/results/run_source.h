// What became of one source's requests in a run.
#pragma once

#include <array>

#include "tb/results/fields.h"

namespace macirq::tb {

/// None is set if there was nothing to measure.
struct Statistics {
  std::optional<Nanoseconds> min, mean, p50, p99, max;

  auto all() const { return std::array{min, mean, p50, p99, max}; }

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("min", self.min);
    archive.required("mean", self.mean);
    archive("p50", self.p50);
    archive.required("p99", self.p99);
    archive.required("max", self.max);
  }
};

/// The part that a point of a sweep keeps, and that is a row of CSV.
struct SourceSummary {
  std::int64_t requests = 0;  ///< the sum of the next three
  std::int64_t served = 0;
  std::int64_t lost = 0;
  std::int64_t pending = 0;
  std::int64_t deadline_misses = 0;
  Statistics latency;
  std::optional<Nanoseconds> oldest_pending;
  std::int64_t completion_misses = 0;
  std::int64_t late = 0;  ///< requests that missed either deadline
  Statistics response;
  std::optional<Nanoseconds> oldest_unfinished;

  /// Older files do not have `late`.
  std::int64_t late_requests() const { return std::max(late, deadline_misses); }
  std::optional<Nanoseconds> longest_response() const {
    return std::max(response.max, oldest_unfinished);
  }

  /// Whether a request is still waiting, and for longer than any that was served.
  bool is_starved() const { return oldest_pending > latency.max; }
  /// Of any request, served or not.
  std::optional<Nanoseconds> longest_wait() const {
    return is_starved() ? oldest_pending : latency.max;
  }

  template <class Archive, class Self>
  static void count_fields(Archive& archive, Self& self) {
    archive.required("requests", self.requests);
    archive.required("served", self.served);
    archive.required("lost", self.lost);
    archive("pending", self.pending);
    archive.required("deadline_misses", self.deadline_misses);
  }
  template <class Archive, class Self>
  static void wait_fields(Archive& archive, Self& self) {
    archive.required("latency_ns", self.latency);
    archive("oldest_pending_ns", self.oldest_pending);
  }
  template <class Archive, class Self>
  static void response_fields(Archive& archive, Self& self) {
    archive("response_ns", self.response);
    archive("oldest_unfinished_ns", self.oldest_unfinished);
    archive("completion_misses", self.completion_misses);
    archive("late", self.late);
  }
  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    count_fields(archive, self);
    wait_fields(archive, self);
    response_fields(archive, self);
  }
};

/// Time that a request was held up by one thing.
struct CauseTime {
  std::string name;
  Nanoseconds span{};
  bool is_summed = false;  ///< in a story: it stands for many steps before the last ones

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("cause", self.name);
    archive("ns", self.span);
    archive.if_set("summed", self.is_summed);
  }
};

struct WorstRequest {
  Nanoseconds at{};
  std::vector<CauseTime> causes;  ///< longest first
  std::vector<CauseTime> story;   ///< in order of time

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("at_ns", self.at);
    archive("causes", self.causes);
    archive("story", self.story);
  }
};

struct HistogramBar {
  Nanoseconds from{};
  Nanoseconds to{};  ///< not included
  std::int64_t count = 0;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("from_ns", self.from);
    archive.required("to_ns", self.to);
    archive.required("count", self.count);
  }
};

struct TimerDrift {
  Nanoseconds period{};
  std::optional<Nanoseconds> mean_period{};
  std::optional<Nanoseconds> drift{};  ///< from its first run to its last

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("period_ns", self.period);
    archive("mean_period_ns", self.mean_period);
    archive("drift_ns", self.drift);
  }
};

struct SourceResult : SourceSummary {
  std::optional<Nanoseconds> deadline;
  std::optional<WorstRequest> worst;   ///< of those that were served
  std::optional<WorstRequest> oldest;  ///< of those that still wait, if it has waited longer
  std::optional<Nanoseconds> complete_by;
  std::vector<CauseTime> mean_causes;
  std::vector<HistogramBar> histogram;
  std::optional<TimerDrift> timer;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    count_fields(archive, self);
    archive("deadline_ns", self.deadline);
    wait_fields(archive, self);
    archive("worst", self.worst);
    archive("mean_causes", self.mean_causes);
    archive("histogram", self.histogram);
    archive.if_set("timer", self.timer);
    archive.if_set("oldest_pending", self.oldest);
    archive("complete_by_ns", self.complete_by);
    response_fields(archive, self);
  }
};

}  // namespace macirq::tb
