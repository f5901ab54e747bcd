#pragma once

#include <array>
#include <optional>
#include <vector>

#include "models/core/event_stream.h"
#include "tb/measure/distribution.h"

namespace macirq::tb {

/// What the processor did of late, and how long it has spent on each activity since time zero.
///
/// An activity is a handler, a task or foreground code, by name and with all that it calls; or
/// "hardware", the processor's own taking of an interrupt; or "dispatch", the OS on its way to a
/// handler and back. An interrupt that a posted write was too late to call off is one activity.
class ActivityLog {
 public:
  /// A time with one activity and one mask.
  struct Stretch {
    Nanoseconds start;
    Name activity;
    Level mask;  ///< the highest in a stall, which holds up every request
  };

  /// The log is a ring. `before_forgetting` is called often enough that whoever reads it then
  /// misses nothing.
  ActivityLog(EventStream& events, std::function<void(Nanoseconds)> before_forgetting);

  /// Calls `visit(stretch, span)` for the time from `to` back to `from`, newest first, for as long
  /// as that returns true. Returns how far back it came.
  template <class Visit>
  Nanoseconds look_back(Nanoseconds from, Nanoseconds to, const Visit& visit) const {
    const std::size_t oldest = count_ - std::min(count_, ring_.size());
    for (std::size_t n = count_; n > oldest && to > from; --n) {
      const Stretch& stretch = ring_[(n - 1) % ring_.size()];
      const Nanoseconds start = std::max(stretch.start, from);
      if (start >= to) continue;
      if (!visit(stretch, to - start)) break;
      to = start;
    }
    return to;
  }

  /// Since when the processor has done nothing but serve interrupts, if it is serving one.
  std::optional<Nanoseconds> interrupted_since() const {
    return interrupts_ > 0 ? std::optional(interrupted_since_) : std::nullopt;
  }

  /// By Name, up to `end`.
  std::vector<Nanoseconds> totals(Nanoseconds end) const;

  const Name hardware;
  const Name dispatch;

 private:
  const Stretch& latest() const { return ring_[(count_ - 1) % ring_.size()]; }
  Name activity_of(const Enter& code) const;
  void note(Time at);
  void make_room(Nanoseconds now);

  Name reentry_;
  bool is_reentry_next_ = false;
  std::function<void(Nanoseconds)> before_forgetting_;
  std::optional<Time> zero_;
  std::vector<Name> stack_;
  unsigned interrupts_ = 0;
  Time last_return_{-1};
  Nanoseconds interrupted_since_{};
  Level mask_ = Level::highest;
  bool is_stalled_ = false;
  std::array<Stretch, 2048> ring_{};
  std::size_t count_ = 0;
  std::vector<Nanoseconds> totals_;
  std::size_t totalled_ = 0;  // how many stretches they include
};

}  // namespace macirq::tb
