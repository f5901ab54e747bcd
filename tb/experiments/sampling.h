// Whether chance can explain that one run's figure is worse than another's. docs/validation.md has
// the method.
#pragma once

#include "tb/results/run_source.h"

namespace macirq::tb {

inline double number_of(std::int64_t count) { return static_cast<double>(count); }
/// Nanoseconds, or 0 if there is none.
inline double number_of(std::optional<Nanoseconds> span) {
  return number_of(span.value_or(0ns).count());
}

/// The spans that one run measured, as far as its result tells them.
struct SpanSample {
  std::int64_t count;
  const Statistics& statistics;
  const std::vector<HistogramBar>& histogram;  ///< it may be empty
};

/// Tests of one source in two runs. Each is true only if `sample` is worse than `other` by more
/// than chance can explain.
class SamplingTest {
 public:
  /// `clump` requests in a row, at least 1, may share one fate, and so count as one.
  explicit SamplingTest(double clump) : clump_(clump) {}

  /// A count of requests, out of all that there were.
  struct Share {
    double part;
    double whole;
  };
  bool has_greater_share(Share sample, Share other) const;
  /// Whether it has more spans that reach some length above `from`, up to `to`.
  bool has_more_long_spans(const SpanSample& sample, const SpanSample& other, double from,
                           double to) const;
  bool has_greater_mean(const SpanSample& sample, const SpanSample& other) const;

 private:
  double clump_;
};

/// How far chance may move the mean time of a routine that ran so often in two runs, as a fraction.
double noise_of_work(std::int64_t runs, std::int64_t other_runs);

}  // namespace macirq::tb
