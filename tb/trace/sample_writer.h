#pragma once

#include <fstream>

#include "tb/measure/latency_meter.h"
#include "tb/platform/outcome.h"

namespace macirq::tb {

/// Streams every request to a CSV file, in the order in which their fates become known.
class SampleWriter {
 public:
  SampleWriter(const std::string& path, LatencyMeter& meter, const EventStream& events);

  /// Throws std::system_error if any of it could not be written.
  void finish(const Outcome& outcome);

 private:
  std::ofstream out_;
};

}  // namespace macirq::tb
