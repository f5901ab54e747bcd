#pragma once

#include <array>

#include "hw/kernel/timing.h"

namespace macirq::hw {

/// Wakes a method at or before the time that it asks for. Once awake, it must ask again.
///
/// Unlike an sc_event_queue it drops a request for a later time than one that it has. The kernel
/// keeps an event that was called off in its queue until its time, so a far alarm that gives way to
/// near ones again and again would fill that queue. Here the far one stays set.
class WakeUpQueue {
 public:
  void wakes(sc_core::sc_sensitive& method) {
    for (Pending& one : pending_) method << one.alarm;
  }

  void wake_by(Time time) {
    if (time >= soonest()) return;
    if (count_ < pending_.size()) ++count_;
    Pending& top = pending_[count_ - 1];
    top.alarm.set(top.time = time);
  }

  /// The method calls this first, whatever woke it.
  void awake() {
    while (soonest() <= kernel_time()) --count_;
  }

 private:
  struct Pending {
    Time time{};
    Alarm alarm{sc_core::sc_gen_unique_name("wake_up")};
  };

  Time soonest() const { return count_ > 0 ? pending_[count_ - 1].time : Time::max(); }

  std::array<Pending, 3> pending_;  // a stack, with the soonest on top
  std::size_t count_ = 0;
};

}  // namespace macirq::hw
