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
    if (named_.empty()) named_.reserve(4);
    if (named_.size() < most_named) {
      named_.emplace_back().name = name;  // in place, as copying a fresh pair stalls the host
      named_.back().span = span;
      return;
    }
    Cause smallest{name, span};
    Cause& held = *std::min_element(named_.begin(), named_.end(), shorter);
    if (shorter(held, smallest)) std::swap(held, smallest);
    others_ += smallest.span;
  }

  /// Takes over the memory of one that has been done with, if it has none of its own.
  void reuse(Causes& spent) {
    if (named_.capacity() != 0) return;
    named_.swap(spent.named_);
    named_.clear();
  }

  const std::vector<Cause>& named() const { return named_; }
  Nanoseconds others() const { return others_; }

  static bool shorter(const Cause& a, const Cause& b) { return a.span < b.span; }

 private:
  static constexpr std::size_t most_named = 32;

  std::vector<Cause> named_;
  Nanoseconds others_{};
};

/// The sum of many waits' parts. They lie together in order of Name, for the host's cache.
class CauseTotals {
 public:
  void add(const std::vector<Cause>& parts) {
    auto total = totals_.begin();
    for (const Cause& part : parts) {
      // Tasks run in the order in which they got their names, so the next is a good guess.
      if (total == totals_.end() || total->name != part.name) {
        total = std::partition_point(totals_.begin(), totals_.end(),
                                     [&part](const Cause& one) { return one.name < part.name; });
        if (total == totals_.end() || total->name != part.name)
          total = totals_.insert(total, {part.name, {}});
      }
      total++->span += part.span;
    }
  }

  const std::vector<Cause>& all() const { return totals_; }

 private:
  std::vector<Cause> totals_;
};

}  // namespace macirq::tb
