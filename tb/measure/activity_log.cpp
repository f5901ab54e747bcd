#include "tb/measure/activity_log.h"

#include <utility>

namespace macirq::tb {

ActivityLog::ActivityLog(EventStream& events, std::function<void(Nanoseconds)> before_forgetting)
    : hardware(events.name("hardware")),
      dispatch(events.name("dispatch")),
      reentry_(events.name("re-entry after a posted write")),
      before_forgetting_(std::move(before_forgetting)),
      stack_{events.name("idle")} {
  events.on<TimeZero>([this](const TimeZero& zero) {
    zero_ = zero.at;
    ring_[count_++] = {0ns, stack_.back(), mask_};
  });
  events.on<Enter>([this](const Enter& code) {
    if (code.role == Role::interrupt && interrupts_++ == 0 && code.at != last_return_)
      interrupted_since_ = since_zero(code.at, zero_.value_or(code.at));
    stack_.push_back(activity_of(code));
    is_reentry_next_ = false;
    is_stalled_ = code.role == Role::stall;
    note(code.at);
  });
  events.on<Reentry>([this](const Reentry& /*any*/) { is_reentry_next_ = true; });
  events.on<Leave>([this](const Leave& code) {
    if (code.role == Role::interrupt && --interrupts_ == 0) last_return_ = code.at;
    stack_.pop_back();
    is_stalled_ = false;
    note(code.at);
  });
  events.on<MaskChange>([this](const MaskChange& change) {
    mask_ = change.mask;
    note(change.at);
  });
}

inline Name ActivityLog::activity_of(const Enter& code) const {
  switch (code.role) {
    case Role::interrupt: return is_reentry_next_ ? reentry_ : hardware;
    case Role::dispatch: return stack_.back() == reentry_ ? reentry_ : dispatch;
    case Role::handler: return stack_.back() == reentry_ ? reentry_ : code.name;
    case Role::service:
    case Role::phase: return stack_.back();
    default: return code.name;
  }
}

[[gnu::always_inline]] inline void ActivityLog::note(Time at) {
  const Level mask = is_stalled_ ? Level::highest : mask_;
  if (!zero_ || (latest().activity == stack_.back() && latest().mask == mask)) return;
  const auto now = std::chrono::duration_cast<Nanoseconds>(at - *zero_);  // never negative
  if (now == latest().start) {
    --count_;  // it took no time
  } else if (count_ % (ring_.size() / 2) == 0) {
    make_room(now);
  }
  Stretch& next = ring_[count_++ % ring_.size()];  // by fields, as copying a fresh one stalls
  next.start = now;
  next.activity = stack_.back();
  next.mask = mask;
}

[[gnu::noinline]] void ActivityLog::make_room(Nanoseconds now) {
  totals_ = totals(now);
  totalled_ = count_;
  before_forgetting_(now);
}

std::vector<Nanoseconds> ActivityLog::totals(Nanoseconds end) const {
  std::vector<Nanoseconds> all = totals_;
  for (std::size_t n = count_; n > totalled_; --n) {
    const Stretch& stretch = ring_[(n - 1) % ring_.size()];
    if (raw(stretch.activity) >= all.size()) all.resize(raw(stretch.activity) + 1);
    all[raw(stretch.activity)] += std::exchange(end, stretch.start) - stretch.start;
  }
  return all;
}

}  // namespace macirq::tb
