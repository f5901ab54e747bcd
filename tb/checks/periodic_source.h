#pragma once

#include "tb/checks/bench.h"

namespace macirq::tb {

/// A card that asks at a steady rate, with its driver open. A screen's retrace is one.
struct PeriodicSource {
  std::string name;
  Slot slot;
  /// How long `count` periods take.
  std::function<Time(std::int64_t count)> periods;
};

/// Request k comes k periods after the first, to within a microsecond.
std::string require_steady(Bench& bench, const PeriodicSource& source);

/// Under a mask the line stays low. Then the request is served once, and the line rises.
std::string require_latched(Bench& bench, const PeriodicSource& source);

}  // namespace macirq::tb
