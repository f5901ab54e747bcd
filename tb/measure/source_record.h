#pragma once

#include <deque>
#include <optional>

#include "tb/measure/causes.h"
#include "tb/measure/distribution.h"

namespace macirq::tb {

/// A request that has not been served.
struct Wait {
  Nanoseconds asked;
  /// Code that runs with the mask at this level or above holds the request up. All else is the
  /// hardware's time, until `queued`: from then it is in a queue, where anything holds it up.
  Level level;
  Nanoseconds queued = Nanoseconds::max();
  Address record = nil;           ///< of a Time Manager task
  Nanoseconds explained = asked;  ///< how far `causes` go
  Causes causes{};
};

/// What became of one source's requests: requests = served + lost + pending.
struct SourceRecord {
  Name name{};
  std::optional<Level> level;
  std::optional<Time> deadline;
  std::int64_t requests = 0;
  std::int64_t lost = 0;
  std::int64_t deadline_misses = 0;
  std::deque<Wait> waiting;  ///< oldest first; a timer's may be still to come

  // Of those that were served
  Distribution latency;
  CauseTotals causes;
  Nanoseconds first_served{};
  Nanoseconds last_served{};
  Nanoseconds worst_at{};  ///< when the one that waited longest was made
  std::vector<Cause> worst_causes;
  std::vector<Cause> worst_story;  ///< in order of time
};

/// One request, when its fate is known.
struct Sample {
  enum class Fate : std::uint8_t { served, lost, pending };
  Name source;
  Fate fate;
  Nanoseconds asked;
  Nanoseconds waited;
  const std::vector<Cause>& causes;  ///< none if it was lost
};

}  // namespace macirq::tb
