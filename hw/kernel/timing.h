// The rule that makes running ahead exact: nobody acts at a time unless every event up to and
// including that time, with all its deltas, has happened.
#pragma once

#include <cassert>

#include <systemc>

#include "models/core/units.h"

namespace macirq::hw {

// The kernel keeps its default resolution of one picosecond; Board checks that.
inline sc_core::sc_time to_kernel(Time time) {
  assert(time >= Time{});
  static const sc_core::sc_time picosecond = sc_core::sc_time::from_value(1);
  if (time < 1h) return picosecond * static_cast<double>(time.count());  // exact, and not a call
  return sc_core::sc_time::from_value(static_cast<sc_dt::uint64>(time.count()));
}
inline Time from_kernel(const sc_core::sc_time& time) {
  return Time{static_cast<std::int64_t>(time.value())};
}

[[gnu::always_inline]] inline Time kernel_time() {
  static const sc_core::sc_time& now = sc_core::sc_time_stamp();  // the call costs a tenth of a run
  return from_kernel(now);
}

/// When the kernel next has something to do, and at most an hour away.
inline Time next_event() {
  constexpr auto hour = static_cast<sc_dt::uint64>(Time{1h}.count());
  const sc_dt::uint64 span = std::min(sc_core::sc_time_to_pending_activity().value(), hour);
  return kernel_time() + Time{static_cast<std::int64_t>(span)};
}

/// How often a thread has been suspended, and an Alarm set.
inline std::uint64_t kernel_waits = 0;
inline std::uint64_t alarms_set = 0;

template <class Until>
void suspend_for(const Until& until) {
  ++kernel_waits;
  sc_core::wait(until);
}

/// Suspends the calling thread until `time`, and until all else at that instant has settled.
inline void wait_until(Time time) {
  if (time > kernel_time()) suspend_for(to_kernel(time - kernel_time()));
  while (sc_core::sc_pending_activity_at_current_time()) suspend_for(sc_core::SC_ZERO_TIME);
}

/// Lets the caller act at `time`. It waits only if an event comes first.
inline void catch_up(Time time) {
  if (next_event() <= time) wait_until(time);
}

/// An event that is set for an absolute time. Setting it again replaces the earlier time.
class Alarm : public sc_core::sc_event {
 public:
  using sc_event::sc_event;

  void set(Time time) {
    ++alarms_set;
    cancel();
    notify(to_kernel(time - kernel_time()));
  }
};

}  // namespace macirq::hw
