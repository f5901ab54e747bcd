#include "tb/experiments/indexed_run.h"

#include <algorithm>

#include "sw/cursor/cursor.h"
#include "tb/experiments/sampling.h"

namespace macirq::tb {

IndexedRun::IndexedRun(const RunResult& run) : result(run) {
  for (const auto& [name, span] : run.cpu) times_[name] = span;
  for (const auto& [name, source] : run.sources)
    longest_wait_ = std::max(longest_wait_, number_of(source.longest_wait()));
}

double IndexedRun::length() const { return std::max(number_of(result.simulated), 1.0); }

std::optional<Nanoseconds> IndexedRun::time_of(const std::string& activity) const {
  const Nanoseconds* span = times_.find(activity);
  return span != nullptr ? std::optional(*span) : std::nullopt;
}

// The cursor's task runs once for each retrace, which on a compact Macintosh is the tick.
std::int64_t IndexedRun::runs_of(const std::string& routine) const {
  const std::string retrace = result.sources.find("video") != nullptr ? "video" : "tick";
  const SourceResult* source =
      result.sources.find(routine == sw::cursor_task_name ? retrace : routine);
  return source != nullptr ? source->served : 0;
}

std::optional<Nanoseconds> IndexedRun::work_of(const std::string& routine) const {
  const std::optional<Nanoseconds> total = time_of(routine);
  const std::int64_t runs = runs_of(routine);
  return total && runs > 0 ? std::optional(*total / runs) : std::nullopt;
}

double IndexedRun::clump_of(const SourceResult& source) const {
  return 1 + number_of(source.longest_wait()) * number_of(source.requests) / length();
}

bool IndexedRun::has_timer_in_step() const {
  constexpr std::int64_t fewest_meetings = 20;
  for (const auto& [name, source] : result.sources) {
    for (const auto& [cause, mean, is_summed] : source.mean_causes) {
      const SourceResult* blocker = result.sources.find(cause);
      if (blocker == nullptr || cause == name || !(source.timer || blocker->timer)) continue;
      const std::int64_t meetings = std::min(source.served, blocker->served);
      const double held = number_of(mean) * number_of(source.served);
      const double if_always = number_of(work_of(cause)) * number_of(meetings);
      if (meetings >= fewest_meetings && held > if_always / 3) return true;
    }
  }
  return false;
}

}  // namespace macirq::tb
