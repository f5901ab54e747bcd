#pragma once

#include <optional>

#include "models/core/events.h"

namespace macirq::tb {

/// How a run ended. Times count from power-on.
struct Outcome {
  Time zero{};
  Time end{};
  std::uint32_t ticks = 0;  ///< how far the OS's Ticks advanced
  std::optional<Crash> crash;
};

}  // namespace macirq::tb
