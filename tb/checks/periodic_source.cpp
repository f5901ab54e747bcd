#include "tb/checks/periodic_source.h"

#include <algorithm>

namespace macirq::tb {
namespace {

std::string line_of(const PeriodicSource& source) {
  return fmt::format("/NMRQ of {} in slot {}", source.name, to_string(source.slot));
}

Time next_fall(Bench& bench, const PeriodicSource& source, const std::vector<Time>& falls) {
  const std::size_t before = falls.size();
  const Time limit = source.periods(3) + 1ms;
  if (!bench.wait_for([&] { return falls.size() > before; }, limit)) {
    bench.fail(
        fmt::format("{} to fall every {}", line_of(source), to_text(source.periods(1))),
        fmt::format("it stay {} for {}", bench.board.nmrq_n(source.slot).read() ? "high" : "low",
                    to_text(limit)));
  }
  return falls[before];
}

}  // namespace

std::string require_steady(Bench& bench, const PeriodicSource& source) {
  const std::vector<Time>& falls = bench.falls_of(bench.board.nmrq_n(source.slot));
  next_fall(bench, source, falls);
  const Time first = next_fall(bench, source, falls);
  const std::int64_t count = std::clamp<std::int64_t>(1500ms / source.periods(1), 2, 200);
  for (std::int64_t k = 1; k <= count; ++k) {
    const Time seen = next_fall(bench, source, falls) - first;
    const Time error = seen - source.periods(k);
    if (std::chrono::abs(error) <= 1us) continue;
    bench.fail(
        fmt::format("request {} on {} to come {} periods of {} after the first", k, line_of(source),
                    k, to_text(source.periods(1))),
        fmt::format("it {} {}{}", to_text(std::chrono::abs(error)),
                    error < Time{} ? "early" : "late",
                    k > 1 ? ": the period drifts, as when a counter drops its remainder" : ""));
  }
  return fmt::format("{} periods of {}", count, to_text(source.periods(1)));
}

std::string require_latched(Bench& bench, const PeriodicSource& source) {
  hw::Wire& line = bench.board.nmrq_n(source.slot);
  const std::vector<Time>& falls = bench.falls_of(line);
  bench.cpu.set_mask(Level::highest);  // first, or a request that is not latched may crash the OS
  const Time fell = line.read() ? next_fall(bench, source, falls) : bench.now();
  const Time hold = source.periods(1) / 2;
  if (bench.wait_for([&] { return line.read(); }, fell + hold - bench.now())) {
    bench.fail(
        line_of(source) + " to stay low until its driver acknowledges it",
        "it rise by itself after " + to_text(bench.now() - fell) + ": the request is not latched");
  }
  const std::int64_t before = bench.source(source.name).latency.count();
  const std::size_t asked = falls.size();
  bench.cpu.set_mask(Level::none);
  bench.idle(std::min<Time>(hold / 2, 1ms));
  const std::int64_t served = bench.source(source.name).latency.count() - before;
  bench.require(served >= 1 && served <= 1 + static_cast<std::int64_t>(falls.size() - asked),
                "the request of " + source.name + " to be served once when the mask drops",
                fmt::format("it served {} times", served));
  return "held for " + to_text(hold) + ", and served once";
}

}  // namespace macirq::tb
