#pragma once

#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "models/core/events.h"

namespace macirq {

/// Carries events from the hardware and the OS to whoever listens. A listener only observes: it
/// must not spend guest time or touch a model.
class EventStream {
 public:
  template <class Event>
  void on(std::function<void(const Event&)> listener) {
    std::get<Listeners<Event>>(listeners_).push_back(std::move(listener));
  }

  /// Lets a sender skip the work of making an event that nobody would get.
  template <class Event>
  bool wanted() const {
    return !std::get<Listeners<Event>>(listeners_).empty();
  }

  template <class Event>
  void emit(const Event& event) const {
    for (const auto& listener : std::get<Listeners<Event>>(listeners_)) listener(event);
  }

  /// Equal texts give the same Name. Names count up from 0, so they can index a vector.
  Name name(std::string_view text);
  const std::string& text(Name name) const { return texts_.at(raw(name)); }

 private:
  template <class Event>
  using Listeners = std::vector<std::function<void(const Event&)>>;
  template <class... Events>
  using ListenersOf = std::tuple<Listeners<Events>...>;

  ListenersOf<TimeZero, Request, Countdown, QueuePass, Due, Withdrawal, Refusal, Clear, Acknowledge,
              Reentry, Poll, Boundary, Enter, Leave, MaskChange, BusStart, BusEnd, NuBusStart,
              NuBusEnd, QueueLength, Note, Unmodelled, ProgramEnd, Violation, Restart, PowerOff,
              Crash>
      listeners_;
  std::deque<std::string> texts_;  // never moves its elements, which the keys below point into
  std::unordered_map<std::string_view, Name> names_;
};

}  // namespace macirq
