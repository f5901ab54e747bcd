#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "models/core/event_stream.h"
#include "tb/measure/distribution.h"

namespace macirq::tb {

/// What became of one source's requests: requests = served + lost + pending.
struct SourceRecord {
  Name name{};
  std::optional<Time> deadline;
  std::int64_t requests = 0;
  std::int64_t lost = 0;
  std::int64_t deadline_misses = 0;
  Distribution latency;    ///< of those that were served
  Nanoseconds worst_at{};  ///< when the one that waited longest was made
  std::deque<Nanoseconds> waiting;
};

/// Follows each request from time zero to the first instruction of the handler or task that has
/// its source's name.
class LatencyMeter {
 public:
  explicit LatencyMeter(EventStream& events);

  /// Lists a source even if it never asks. Others are listed when they first do.
  void expect(Name source, std::optional<Time> deadline = std::nullopt);

  /// Tells `listener` each time that a source begins or ceases to have a request waiting.
  void on_waiting(std::function<void(Time, Name, bool)> listener) {
    on_waiting_ = std::move(listener);
  }

  const std::deque<SourceRecord>& sources() const { return sources_; }
  const SourceRecord& source(Name name) const { return *by_name_.at(raw(name)); }

 private:
  SourceRecord& record_of(Name source);
  SourceRecord* find(Name source) const;
  void request(const Request& request);
  void enter(const Enter& code);
  Nanoseconds take_oldest(SourceRecord& source, Time at);

  std::optional<Time> zero_;
  std::deque<SourceRecord> sources_;
  std::vector<SourceRecord*> by_name_;
  std::vector<Nanoseconds> serving_;  // for each handler now running, when its request was made
  std::function<void(Time, Name, bool)> on_waiting_;
};

}  // namespace macirq::tb
