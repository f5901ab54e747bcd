#pragma once

#include <algorithm>

#include "models/core/lateness.h"
#include "models/machine/machine.h"

namespace macirq {

/// When a card asks, counted from time zero.
class RequestTimes {
 public:
  RequestTimes(const CardConfig& card, Seed seed)
      : card_(card), lateness_(card.jitter, card.lateness, seed, card.name) {}

  /// Nothing once a capture has ended.
  std::optional<Time> next() {
    const std::int64_t number = count_++;
    if (card_.replay) return replayed(number);
    if (number % card_.burst == 0) late_ = lateness_.next();
    return card_.start + card_.period * (number / card_.burst) + late_ +
           card_.burst_gap * (number % card_.burst);
  }

 private:
  std::optional<Time> replayed(std::int64_t number) const {
    const std::vector<Nanoseconds>& times = *card_.replay;
    const auto first = std::lower_bound(times.begin(), times.end(), card_.replay_from);
    if (number >= times.end() - first) return std::nullopt;
    return card_.start + first[number] - card_.replay_from;
  }

  CardConfig card_;
  Lateness lateness_;
  std::int64_t count_ = 0;
  Time late_{};
};

}  // namespace macirq
