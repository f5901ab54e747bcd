#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "models/core/units.h"

namespace macirq::tb {

/// Results give every instant in whole nanoseconds after time zero, rounded down, and every span as
/// the difference of two such instants. Spans then add up, and agree with the waveform.
inline Nanoseconds since_zero(Time at, Time zero) {
  return std::chrono::floor<Nanoseconds>(at - zero);
}

/// 0, then 1, 1.5, 2, 3, 5 and 7 µs, and so on to beyond the longest run.
constexpr auto bar_starts = [] {
  std::array<Nanoseconds, 1 + 6 * 13> starts{};
  std::size_t next = 1;
  for (Nanoseconds tenth = 100ns; next < starts.size(); tenth *= 10) {
    for (const int tenths : {10, 15, 20, 30, 50, 70}) starts[next++] = tenth * tenths;
  }
  return starts;
}();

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
    if (bucket - first_bucket_ >= buckets_.size()) make_room_for(bucket);
    ++buckets_[bucket - first_bucket_];
    // Most spans are like the last.
    while (span < bar_starts[bar_]) --bar_;
    while (bar_ + 1 < bar_starts.size() && span >= bar_starts[bar_ + 1]) ++bar_;
    ++bars_[bar_];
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
    return std::clamp(middle_of(first_bucket_ + bucket), min_, max_);
  }

  /// One bar of a histogram, from `from` up to but not including `to`.
  struct Bar {
    Nanoseconds from;
    Nanoseconds to;
    std::int64_t count;
  };

  /// Exact counts, in six bars for each factor of ten, from the first with any to the last.
  std::vector<Bar> histogram() const {
    std::vector<Bar> bars;
    for (std::size_t n = 0; n + 1 < bar_starts.size() && bar_starts[n] <= max_; ++n) {
      if (bar_starts[n + 1] > min_) bars.push_back({bar_starts[n], bar_starts[n + 1], bars_[n]});
    }
    return bars;
  }

 private:
  static constexpr std::size_t per_octave = 128;

  static std::size_t bucket_of(Nanoseconds span) {
    const auto value = static_cast<std::uint64_t>(span.count());
    const auto shift = static_cast<std::size_t>(56 - __builtin_clzll(value | per_octave));
    return shift * per_octave + (value >> shift);
  }

  void make_room_for(std::size_t bucket) {
    if (buckets_.empty()) first_bucket_ = bucket;
    if (bucket > first_bucket_ || buckets_.empty())
      return buckets_.resize(bucket - first_bucket_ + 1);
    buckets_.insert(buckets_.begin(), first_bucket_ - bucket, 0);
    first_bucket_ = bucket;
  }

  static Nanoseconds middle_of(std::size_t bucket) {
    const std::size_t shift = std::max<std::size_t>(bucket / per_octave, 1) - 1;
    return Nanoseconds{((bucket - shift * per_octave) << shift) + (std::size_t{1} << shift) / 2};
  }

  std::vector<std::int64_t> buckets_;  // from the least that has been used
  std::size_t first_bucket_ = 0;
  std::array<std::int64_t, bar_starts.size()> bars_{};
  std::size_t bar_ = 0;
  std::int64_t count_ = 0;
  Nanoseconds sum_{};
  Nanoseconds min_ = Nanoseconds::max();
  Nanoseconds max_{};
};

}  // namespace macirq::tb
