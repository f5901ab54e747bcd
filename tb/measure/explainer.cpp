#include "tb/measure/explainer.h"

#include <algorithm>

namespace macirq::tb {
namespace {

constexpr std::size_t longest_story = 64;

}  // namespace

Explainer::Explainer(EventStream& events, const ActivityLog& log)
    : log_(log), backlog_(events.name("backlog")), others_(events.name("others")) {}

Name Explainer::cause_of(const ActivityLog::Stretch& stretch, const Wait& wait) const {
  return stretch.mask >= wait.level || stretch.start >= wait.queued ? stretch.activity
                                                                    : log_.hardware;
}

// Only a timer that was primed for a time long past can reach beyond the log.
void Explainer::explain(Wait& wait, Nanoseconds now) const {
  if (wait.explained >= now) return;
  const Nanoseconds reached = log_.look_back(
      wait.explained, now, [&](const ActivityLog::Stretch& stretch, Nanoseconds span) {
        wait.causes.add(cause_of(stretch, wait), span);
        return true;
      });
  if (reached > wait.explained) wait.causes.add(backlog_, reached - wait.explained);
  wait.explained = now;
}

const std::vector<Cause>& Explainer::causes_of(Wait& wait, Nanoseconds now) {
  explain(wait, now);
  if (wait.causes.others() == 0ns) return wait.causes.named();
  scratch_ = wait.causes.named();
  scratch_.push_back({others_, wait.causes.others()});
  return scratch_;
}

// What the steps leave of the wait's `causes` is what came before them.
Story Explainer::story_of(const Wait& wait, Nanoseconds now, std::vector<Cause> causes) const {
  std::vector<Cause> story;
  log_.look_back(wait.asked, now, [&](const ActivityLog::Stretch& stretch, Nanoseconds span) {
    const Name cause = cause_of(stretch, wait);
    if (story.empty() || story.back().name != cause) {
      if (story.size() == longest_story) return false;
      story.push_back({cause, 0ns});
    }
    story.back().span += span;
    return true;
  });
  std::reverse(story.begin(), story.end());
  for (Cause step : story) {
    for (Cause& cause : causes) {  // "others" is the last
      if (cause.name != step.name && cause.name != others_) continue;
      const Nanoseconds told = std::min(step.span, cause.span);
      step.span -= told;
      cause.span -= told;
    }
  }
  std::stable_sort(causes.begin(), causes.end(),
                   [](const Cause& a, const Cause& b) { return Causes::shorter(b, a); });
  while (!causes.empty() && causes.back().span == 0ns) causes.pop_back();
  causes.shrink_to_fit();
  return {std::move(causes), std::move(story)};
}

}  // namespace macirq::tb
