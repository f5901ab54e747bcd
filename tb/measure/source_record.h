#pragma once

#include <deque>
#include <optional>

#include "tb/measure/causes.h"
#include "tb/measure/distribution.h"

namespace macirq::tb {

struct SourceRecord;

/// What a request has asked for, from when it was served until that is done.
struct Errand {
  SourceRecord* source = nullptr;  ///< null if there is none
  Nanoseconds asked{};
  bool is_late = false;  ///< whether it was served after its deadline
};

/// A request that has not been served.
struct Wait {
  Nanoseconds asked;
  /// Code that runs with the mask at this level or above holds the request up. All else is the
  /// hardware's time, until `queued`: from then it is in a queue, where anything holds it up.
  Level level;
  Nanoseconds queued = Nanoseconds::max();
  Address record = nil;           ///< of a Time Manager task or a VBL task
  Nanoseconds explained = asked;  ///< how far `causes` go
  Causes causes{};
  Errand taken_over{};  ///< by a deferred task, from the handler that installed it
};

/// The steps of a wait, in order of time. Of very many only the last are kept.
struct Story {
  std::vector<Cause> earlier;  ///< what the time before those went on, longest first
  std::vector<Cause> steps;
};

/// What became of one source's requests: requests = served + lost + pending.
struct SourceRecord {
  Name name{};
  std::optional<Level> level;
  std::optional<Time> deadline;
  std::optional<Time> complete_by;
  bool defers = false;
  bool is_deferred = false;
  bool is_unprimed = false;  ///< a timer whose first request stands only by its schedule
  std::int64_t requests = 0;
  std::int64_t lost = 0;
  std::int64_t deadline_misses = 0;
  std::int64_t completion_misses = 0;
  std::int64_t late = 0;     ///< requests that missed either
  std::deque<Wait> waiting;  ///< oldest first; a timer's may be still to come

  // Of those that were served
  Distribution latency;
  CauseTotals causes;
  Nanoseconds first_served{};
  Nanoseconds last_served{};
  Nanoseconds worst_at{};  ///< when the one that waited longest was made
  std::vector<Cause> worst_causes;
  Story worst_story;

  // Of the oldest that still waited when the run ended
  std::vector<Cause> oldest_causes;
  Story oldest_story;

  // Of their work
  Distribution response;
  Nanoseconds slowest_at{};       ///< when the one with the longest response was made
  Nanoseconds longest_service{};  ///< from the first instruction of its code to the last
  std::optional<Nanoseconds> oldest_unfinished;  ///< how old it was when the run ended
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
