#pragma once

#include <vector>

#include "models/core/random.h"
#include "models/core/units.h"

namespace macirq {

/// How late each request of a series is. It is drawn at random, up to `jitter`, unless it is
/// `given` request by request; the last that is given then stands for all the rest.
class Lateness {
 public:
  Lateness(Time jitter, std::vector<Time> given, Seed seed, std::string_view owner)
      : jitter_(jitter), given_(std::move(given)), random_(seed, owner) {}

  Time next() {
    if (given_.empty()) return Nanoseconds{random_.between(0, jitter_ / 1ns)};
    return given_[std::min(count_++, given_.size() - 1)];
  }

 private:
  Time jitter_;
  std::vector<Time> given_;
  std::size_t count_ = 0;
  Random random_;
};

}  // namespace macirq
