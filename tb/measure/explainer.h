#pragma once

#include "tb/measure/activity_log.h"
#include "tb/measure/source_record.h"

namespace macirq::tb {

/// Gives every nanosecond of a wait a cause, from the log of what the processor did.
class Explainer {
 public:
  Explainer(EventStream& events, const ActivityLog& log);

  /// Brings the wait's causes up to `now`.
  void explain(Wait& wait, Nanoseconds now) const;
  /// The same, and returns them, with "others" last. The list lasts until the next call, or a
  /// change of the wait.
  const std::vector<Cause>& causes_of(Wait& wait, Nanoseconds now);
  Story story_of(const Wait& wait, Nanoseconds now, std::vector<Cause> causes) const;

 private:
  Name cause_of(const ActivityLog::Stretch& stretch, const Wait& wait) const;

  const ActivityLog& log_;
  Name backlog_;
  Name others_;
  std::vector<Cause> scratch_;
};

}  // namespace macirq::tb
