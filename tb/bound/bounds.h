#pragma once

#include "tb/bound/os_costs.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// A time that nothing passes, or why there is none.
struct Bound {
  std::optional<Nanoseconds> span;
  std::string why_not{};
};

struct SourceBounds {
  Bound latency;
  Bound response;
  bool never_loses = false;
};

/// Why the scenario holds something that the analysis cannot know; empty if it does not.
std::string why_unknowable(const Scenario& scenario);

/// The bounds of each source that can ask, whatever the phases. They are of the model, and hold so
/// long as `costs` are the longest. Those are not looked at if the scenario is unknowable.
Named<SourceBounds> bounds_of(const Scenario& scenario, const OsCosts& costs);

}  // namespace macirq::tb
