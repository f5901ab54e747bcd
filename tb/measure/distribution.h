#pragma once

#include <algorithm>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

/// Results give every instant in whole nanoseconds after time zero, rounded down, and every span as
/// the difference of two such instants. Spans then add up, and agree with the waveform.
inline Nanoseconds since_zero(Time at, Time zero) {
  return std::chrono::floor<Nanoseconds>(at - zero);
}

/// Statistics of spans in bounded memory. The least, mean and greatest are exact, and a percentile
/// is within 0.4 %: each octave has 128 buckets.
class Distribution {
 public:
  void add(Nanoseconds span) {
    min_ = std::min(min_, span);
    max_ = std::max(max_, span);
    sum_ += span;
    ++count_;
    const std::size_t bucket = bucket_of(span);
    if (bucket >= buckets_.size()) buckets_.resize(bucket + 1);
    ++buckets_[bucket];
  }

  std::int64_t count() const { return count_; }
  Nanoseconds sum() const { return sum_; }

  // These need at least one span.
  Nanoseconds min() const { return min_; }
  Nanoseconds max() const { return max_; }
  Nanoseconds mean() const { return (sum_ + Nanoseconds{count_ / 2}) / count_; }

  /// The least span that `percent` of them do not exceed.
  Nanoseconds percentile(int percent) const {
    std::int64_t rank = (count_ * percent + 99) / 100;
    if (rank == count_) return max_;
    std::size_t bucket = 0;
    while ((rank -= buckets_[bucket]) > 0) ++bucket;
    return std::clamp(middle_of(bucket), min_, max_);
  }

 private:
  static constexpr std::size_t per_octave = 128;

  static std::size_t bucket_of(Nanoseconds span) {
    const auto value = static_cast<std::uint64_t>(span.count());
    const auto shift = static_cast<std::size_t>(56 - __builtin_clzll(value | per_octave));
    return shift * per_octave + (value >> shift);
  }

  static Nanoseconds middle_of(std::size_t bucket) {
    const std::size_t shift = std::max<std::size_t>(bucket / per_octave, 1) - 1;
    return Nanoseconds{((bucket - shift * per_octave) << shift) + (std::size_t{1} << shift) / 2};
  }

  std::vector<std::int64_t> buckets_;
  std::int64_t count_ = 0;
  Nanoseconds sum_{};
  Nanoseconds min_ = Nanoseconds::max();
  Nanoseconds max_{};
};

}  // namespace macirq::tb
