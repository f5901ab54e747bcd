// The rule that makes running ahead exact: nobody acts at a time unless every event up to and
// including that time, with all its deltas, has happened.
#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstring>

#include <systemc>

#include "models/core/units.h"

namespace macirq::hw {

/// The kernel's step, if it is not the default of one picosecond, which Board insists on.
struct Resolution {
  bool is_default = true;
  std::uint64_t femtoseconds = 1000;
  std::uint64_t hour = Time{1h}.count();  ///< in steps
};
inline Resolution resolution;

/// For a module in someone else's platform. Its times are then rounded up to the kernel's steps.
inline void adopt_time_resolution() {
  const auto step = static_cast<std::uint64_t>(
      std::llround(sc_core::sc_get_time_resolution().to_seconds() * 1e15));
  resolution = {step == 1000, step, std::uint64_t{Time{1h}.count()} * 1000 / step};
}

[[gnu::cold, gnu::noinline]] inline std::uint64_t rescaled(std::uint64_t count, std::uint64_t from,
                                                           std::uint64_t to) {
  return static_cast<std::uint64_t>((__uint128_t{count} * from + to - 1) / to);
}

/// SystemC's own ways to a time go through a double or a call, and one is made for each bus cycle.
inline sc_core::sc_time to_kernel(Time time) {
  assert(time >= Time{} || !resolution.is_default);  // rounding may have passed it
  const auto picoseconds = static_cast<std::uint64_t>(std::max(time, Time{}).count());
  const std::uint64_t steps =
      resolution.is_default ? picoseconds : rescaled(picoseconds, 1000, resolution.femtoseconds);
  sc_core::sc_time converted;
  static_assert(sizeof converted == sizeof steps, "a time is its count of steps");
  std::memcpy(static_cast<void*>(&converted), &steps, sizeof steps);
  return converted;
}
inline Time from_steps(std::uint64_t steps) {
  return Time{static_cast<std::int64_t>(
      resolution.is_default ? steps : rescaled(steps, resolution.femtoseconds, 1000))};
}
inline Time from_kernel(const sc_core::sc_time& time) { return from_steps(time.value()); }

/// Asking for it each time would cost a tenth of a run.
inline const sc_core::sc_time& kernel_now = sc_core::sc_time_stamp();
[[gnu::always_inline]] inline Time kernel_time() { return from_kernel(kernel_now); }

/// The time that a transaction's `delay` stands for. With a coarse step that is the earliest that
/// rounds up to it, or an access that follows another would miss the clock edge between them.
[[gnu::always_inline]] inline Time time_after(const sc_core::sc_time& delay) {
  const Time time = kernel_time() + from_kernel(delay);
  return resolution.is_default ? time : std::max(time - from_steps(1) + Time{1}, Time{});
}

/// When the kernel next has something to do, and at most an hour away.
inline Time next_event() {
  return kernel_time() + from_steps(std::min<std::uint64_t>(
                             sc_core::sc_time_to_pending_activity().value(), resolution.hour));
}

/// How often a thread has been suspended, and an Alarm set.
inline std::uint64_t kernel_waits = 0;
inline std::uint64_t alarms_set = 0;

template <class Until>
void suspend_for(const Until& until) {
  ++kernel_waits;
  sc_core::wait(until);
}

/// Two threads that waited for all else at one instant would each wait for the other for ever, so
/// ours take turns. A turn ends with its scope, as a thread may be killed.
class TurnToSettle {
 public:
  TurnToSettle() {
    if (is_taken_) wait_in_line();
    is_taken_ = true;
  }
  TurnToSettle(const TurnToSettle&) = delete;
  TurnToSettle& operator=(const TurnToSettle&) = delete;
  ~TurnToSettle() {
    is_taken_ = false;
    if (freed_ != nullptr) freed_->notify();
  }

 private:
  [[gnu::cold]] static void wait_in_line() {
    if (freed_ == nullptr) freed_ = new sc_core::sc_event;  // it must outlive the kernel
    for (bool must_wait = true; must_wait; must_wait = is_taken_) suspend_for(*freed_);
  }

  static inline bool is_taken_ = false;
  static inline sc_core::sc_event* freed_ = nullptr;
};

/// Suspends the calling thread until all else at this instant has happened.
inline void settle() {
  constexpr int most_deltas = 100'000;  // for someone else's thread that does the same
  const TurnToSettle turn;
  for (int n = 0; n < most_deltas && sc_core::sc_pending_activity_at_current_time(); ++n)
    suspend_for(sc_core::SC_ZERO_TIME);
}

/// Suspends the calling thread until `time`, and until all else at that instant has settled.
inline void wait_until(Time time) {
  if (time > kernel_time()) suspend_for(to_kernel(time - kernel_time()));
  settle();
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
