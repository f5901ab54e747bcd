#pragma once

#include <string>

#include "models/core/units.h"

namespace macirq::tb {

/// The part of a run to record.
struct TraceWindow {
  Nanoseconds from{};
  Nanoseconds to = Nanoseconds::max();
  bool counts_from_power_on = false;  ///< and not from time zero
};

/// How to run, apart from what: none of it changes a result. An empty path means no file.
struct RunOptions {
  std::string trace{};
  unsigned jobs = 1;
  std::string samples{};
  TraceWindow window{};
};

}  // namespace macirq::tb
