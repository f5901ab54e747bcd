#pragma once

#include "hw/kernel/spawn.h"
#include "hw/kernel/timing.h"

namespace macirq::hw {

/// Drives a target's output pin, at first high, from one process of its own. A target may be ahead
/// of the kernel when an access changes the pin, so the change is planned for its time.
class PinDriver {
 public:
  explicit PinDriver(sc_core::sc_out<bool>& pin) {
    on_event("drive", changed_, AtStart::run, [this, &pin] { pin.write(level_); });
  }

  bool level() const { return level_; }

  /// The caller has caught up with `at`.
  void set(bool level, Time at) {
    if (level == level_) return;
    level_ = level;
    changed_.set(at);
  }

 private:
  bool level_ = true;
  Alarm changed_{sc_core::sc_gen_unique_name("changed")};
};

}  // namespace macirq::hw
