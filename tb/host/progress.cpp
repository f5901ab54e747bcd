#include "tb/host/progress.h"

#include <cmath>
#include <iostream>

#include <fmt/format.h>
#include <unistd.h>

#include "tb/host/workers.h"

namespace macirq::tb {
namespace {

constexpr const char* fresh_line = "\r\x1B[K";

std::string roughly(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Progress::~Progress() {
  if (is_shown_) std::cerr << fresh_line;
}

void Progress::show(std::optional<double> done) {
  const HostClock::time_point now = HostClock::now();
  if (now < next_ || is_worker()) return;
  next_ = now + period / 2;
  if (isatty(STDERR_FILENO) == 0) return;
  const double spent = std::chrono::duration<double>(now - start_).count();
  const std::string how_far = done > 0
                                  ? fmt::format("{:.0f} %, about {} left", std::floor(100 * *done),
                                                roughly(spent * (1 - *done) / *done))
                                  : roughly(spent) + " so far";
  std::cerr << fmt::format("{}macirq: {}, {}", fresh_line, doing_, how_far);
  is_shown_ = true;
}

}  // namespace macirq::tb
