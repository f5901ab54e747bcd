#pragma once

#include <list>

#include "tb/measure/latency_meter.h"
#include "tb/platform/platform.h"
#include "tb/runs/run_options.h"
#include "tb/trace/sample_writer.h"
#include "tb/trace/timeline.h"
#include "tb/trace/waveform.h"

namespace macirq::tb {

/// A platform with the listeners that every experiment wants. It lives in a worker.
class ObservedRun {
 public:
  explicit ObservedRun(const Scenario& scenario, const RunOptions& options = {});

  Outcome run(std::function<void()> foreground = {});
  /// Ends the listeners' work, for a caller that ran the platform itself.
  Outcome finish(Outcome outcome);

  Platform platform;
  LatencyMeter latency;

 private:
  std::list<Waveform> waveforms_;
  std::list<Timeline> timelines_;
  std::optional<SampleWriter> samples_;
};

}  // namespace macirq::tb
