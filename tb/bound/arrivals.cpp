#include "tb/bound/arrivals.h"

#include <algorithm>

namespace macirq::tb {

Arrivals::Arrivals(Time period, Time jitter, std::int64_t burst, Time gap)
    : period_(std::max(std::chrono::floor<Nanoseconds>(period), 1ns)),
      jitter_(std::chrono::ceil<Nanoseconds>(jitter)),
      burst_(burst),
      gap_(std::chrono::floor<Nanoseconds>(gap)) {}

Arrivals::Arrivals(std::shared_ptr<const std::vector<Nanoseconds>> capture)
    : capture_(std::move(capture)),
      densest_(std::make_shared<std::map<std::int64_t, std::size_t>>()) {}

std::size_t Arrivals::densest(std::int64_t count) const {
  const auto [known, is_new] = densest_->emplace(count, 0);
  const std::vector<Nanoseconds>& times = *capture_;
  const auto steps = static_cast<std::size_t>(count - 1);
  std::size_t& best = known->second;
  for (std::size_t first = 1; is_new && first + steps < times.size(); ++first) {
    if (times[first + steps] - times[first] < times[best + steps] - times[best]) best = first;
  }
  return best;
}

Nanoseconds Arrivals::span_of(std::int64_t count) const {
  const std::int64_t steps = count - 1;
  if (capture_) {
    if (count > static_cast<std::int64_t>(capture_->size())) return unbounded;
    const auto first = capture_->begin() + static_cast<std::ptrdiff_t>(densest(count));
    return first[steps] - first[0];
  }
  // Of the steps from one request to the next, `crossings` lead into another burst.
  const auto span_with = [&](std::int64_t crossings) {
    if (crossings > unbounded / period_) return unbounded;
    const Nanoseconds span = period_ * crossings + gap_ * (steps - crossings * burst_);
    return crossings > 0 ? std::max(span - jitter_, 0ns) : span;
  };
  return std::min(span_with(steps / burst_), span_with((steps + burst_ - 1) / burst_));
}

std::int64_t Arrivals::within(Nanoseconds span) const {
  if (span >= unbounded) return countless;
  if (!capture_ && burst_ == 1) return (span + jitter_) / period_ + 1;
  std::int64_t fits = 1;
  std::int64_t too_many = 2;
  for (; span_of(too_many) <= span; too_many *= 2) fits = too_many;
  while (too_many - fits > 1) {
    const std::int64_t middle = (fits + too_many) / 2;
    (span_of(middle) <= span ? fits : too_many) = middle;
  }
  return fits;
}

double Arrivals::rate() const {
  return period_ == unbounded ? 0
                              : static_cast<double>(burst_) / static_cast<double>(period_.count());
}

}  // namespace macirq::tb
