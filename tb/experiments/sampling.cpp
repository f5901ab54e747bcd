#include "tb/experiments/sampling.h"

#include <algorithm>
#include <cmath>

namespace macirq::tb {
namespace {

// Chance goes this many standard errors one way 3 times in a million, which leaves room for the
// dozens of figures that one comparison has.
constexpr double sure = 4.5;

// What is known of how many spans are of some length or more.
struct Rank {
  double length;
  double count;
};
struct Ranks {
  std::vector<Rank> at_least;
  std::vector<Rank> at_most;
};

Ranks ranks_of(const SpanSample& sample) {
  constexpr double percentile_error = 0.004;
  const auto count = number_of(sample.count);
  const Statistics& statistics = sample.statistics;
  Ranks ranks{{{number_of(statistics.min), count}, {number_of(statistics.max), 1}},
              {{number_of(statistics.max) + 1, 0}}};
  for (const auto& [span, above] :
       {std::pair(statistics.p50, 0.5), std::pair(statistics.p99, 0.01)}) {
    if (!span) continue;
    ranks.at_least.push_back({number_of(span) * (1 - percentile_error), count * above});
    ranks.at_most.push_back({number_of(span) * (1 + percentile_error) + 1, count * above});
  }
  double rest = count;
  for (const HistogramBar& bar : sample.histogram) {
    ranks.at_least.push_back({number_of(bar.from), rest});
    ranks.at_most.push_back({number_of(bar.from), rest});
    rest -= number_of(bar.count);
  }
  return ranks;
}

// The most that it can be.
double variance_of(const SpanSample& sample) {
  const double min = number_of(sample.statistics.min);
  const double mean = number_of(sample.statistics.mean);
  const double max = number_of(sample.statistics.max);
  if (sample.histogram.empty()) return (max - mean) * (mean - min);
  double sum = 0;
  for (const HistogramBar& bar : sample.histogram) {
    const double far = std::max(mean - std::max(number_of(bar.from), min),
                                std::min(number_of(bar.to), max) - mean);
    sum += number_of(bar.count) * far * far;
  }
  return sum / number_of(sample.count);
}

// The standard error of the difference of two means, in standard deviations.
double error_of_means(std::int64_t count, std::int64_t other_count) {
  return std::sqrt(1 / number_of(count) + 1 / number_of(other_count));
}

}  // namespace

// The G-test of two proportions.
bool SamplingTest::has_greater_share(Share sample, Share other) const {
  if (sample.part * other.whole <= other.part * sample.whole) return false;
  const double pooled = (sample.part + other.part) / (sample.whole + other.whole);
  const auto term = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0;
  };
  double g = 0;
  for (const auto& [part, whole] : {sample, other})
    g += 2 * (term(part, whole * pooled) + term(whole - part, whole * (1 - pooled)));
  return g / clump_ > sure * sure;
}

bool SamplingTest::has_more_long_spans(const SpanSample& sample, const SpanSample& other,
                                       double from, double to) const {
  const std::vector<Rank> ceilings = ranks_of(other).at_most;
  const std::vector<Rank> floors = ranks_of(sample).at_least;
  return std::any_of(floors.begin(), floors.end(), [&](const Rank& floor) {
    // What reaches a greater length reaches `to` as well.
    const double reached = std::min(floor.length, to);
    Share others{number_of(other.count), number_of(other.count)};
    for (const Rank& ceiling : ceilings) {
      if (ceiling.length <= reached) others.part = std::min(others.part, ceiling.count);
    }
    return reached > from && has_greater_share({floor.count, number_of(sample.count)}, others);
  });
}

bool SamplingTest::has_greater_mean(const SpanSample& sample, const SpanSample& other) const {
  const double mean = number_of(sample.statistics.mean);
  // A few spans that happen to agree do not show that all would.
  const double least_variance = mean * mean / 16;
  const double variance = std::max({variance_of(sample), variance_of(other), least_variance});
  return mean - number_of(other.statistics.mean) >
         sure * std::sqrt(variance * clump_) * error_of_means(sample.count, other.count);
}

// A result has only the total, so the spread is assumed. The ends of a run cut into the work, and
// some routines do more on one call of a few.
double noise_of_work(std::int64_t runs, std::int64_t other_runs) {
  constexpr double spread = 0.1;
  constexpr double runs_cut = 2;
  return sure * spread * error_of_means(runs, other_runs) +
         runs_cut / number_of(std::min(runs, other_runs));
}

}  // namespace macirq::tb
