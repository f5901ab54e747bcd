#pragma once

#include "tb/experiments/result.h"
#include "tb/measure/latency_meter.h"
#include "tb/platform/platform.h"
#include "tb/trace/waveform.h"

namespace macirq::tb {

/// A platform with the listeners that every experiment wants. It lives in a worker.
class ObservedRun {
 public:
  /// `trace` may be empty.
  ObservedRun(const Scenario& scenario, const std::string& trace);

  Outcome run(std::function<void()> foreground = {});

  Platform platform;
  LatencyMeter latency{platform.events};

 private:
  std::optional<Waveform> waveform_;
};

/// A result's "violations".
Json violations_of(const Outcome& outcome);

}  // namespace macirq::tb
