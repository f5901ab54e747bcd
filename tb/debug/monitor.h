#pragma once

#include "tb/measure/latency_meter.h"
#include "tb/platform/platform.h"

namespace macirq::tb {

/// What GDB's `monitor` shows.
class Monitor {
 public:
  Monitor(Platform& platform, const LatencyMeter& meter);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  /// With no command, all of it.
  std::string answer(const std::string& command) const;

 private:
  std::string time() const;
  std::string where() const;
  std::string queues() const;
  std::string pending() const;

  Platform& platform_;
  const LatencyMeter& meter_;
  std::optional<Time> zero_;
};

}  // namespace macirq::tb
