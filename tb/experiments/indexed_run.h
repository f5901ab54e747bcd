#pragma once

#include "tb/results/run.h"

namespace macirq::tb {

/// What follows from the result of a run, for telling noise from change. Times that are doubles
/// are in nanoseconds.
class IndexedRun {
 public:
  explicit IndexedRun(const RunResult& run);

  double length() const;
  /// Of any source.
  double longest_wait() const { return longest_wait_; }
  std::optional<Nanoseconds> time_of(const std::string& activity) const;

  /// A routine is a source's own code, or the cursor's task. Its work is its time for one run.
  std::int64_t runs_of(const std::string& routine) const;
  std::optional<Nanoseconds> work_of(const std::string& routine) const;

  /// How many of a source's requests one long wait can take in.
  double clump_of(const SourceResult& source) const;
  /// Whether a timer and another source keep meeting, so that one holds up the other as a rule.
  bool has_timer_in_step() const;

  const RunResult& result;

 private:
  Named<Nanoseconds> times_;
  double longest_wait_ = 0;
};

}  // namespace macirq::tb
