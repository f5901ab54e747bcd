#pragma once

#include "hw/kernel/spawn.h"
#include "hw/kernel/timing.h"

namespace macirq::hw {

/// Drives a target's output pin, at first high. A target may be ahead of the kernel when an access
/// changes the pin, so the change is planned for its time.
class PinDriver {
 public:
  explicit PinDriver(sc_core::sc_out<bool>& pin) : pin_(pin) {
    on_event("drive", changed_, AtStart::run, [this] { pin_.write(level_); });
  }

  bool level() const { return level_; }

  /// The caller has caught up with `at`.
  void set(bool level, Time at) {
    if (level == level_) return;
    level_ = level;
    changed_.set(at);
  }

  /// Spares a delta cycle, outside an access. The pin must allow many writers, as a Wire does.
  void set_now(bool level) {
    if (level != level_) pin_.write(level_ = level);
  }

 private:
  sc_core::sc_out<bool>& pin_;
  bool level_ = true;
  Alarm changed_{sc_core::sc_gen_unique_name("changed")};
};

}  // namespace macirq::hw
