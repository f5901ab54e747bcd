#pragma once

#include <algorithm>
#include <vector>

#include "models/core/events.h"

namespace macirq::tb {

struct Cause {
  Name name;
  Nanoseconds span;
};

/// The parts of one wait. Past a limit the smallest are lumped together, so the sum is always
/// exact, and a queue of a thousand tasks costs no more for each than one of thirty.
class Causes {
 public:
  void add(Name name, Nanoseconds span) {
    for (Cause& cause : named_) {
      if (cause.name != name) continue;
      cause.span += span;
      return;
    }
    if (named_.size() < most_named) return named_.push_back({name, span});
    Cause smallest{name, span};
    Cause& held = *std::min_element(named_.begin(), named_.end(), shorter);
    if (shorter(held, smallest)) std::swap(held, smallest);
    others_ += smallest.span;
  }

  const std::vector<Cause>& named() const { return named_; }
  Nanoseconds others() const { return others_; }

  static bool shorter(const Cause& a, const Cause& b) { return a.span < b.span; }

 private:
  static constexpr std::size_t most_named = 32;

  std::vector<Cause> named_;
  Nanoseconds others_{};
};

}  // namespace macirq::tb
