#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

// One of the OS's counts, timed from a step to the `steps`th after it.
std::string require_rate(Bench& bench, const char* name, Cell<std::uint32_t> count, Time period,
                         int steps) {
  const auto next_step = [&] {
    const std::uint32_t before = bench.cpu.peek(count);
    for (const Time end = bench.now() + period * 5 / 2; bench.cpu.peek(count) == before;
         bench.idle(period / 2000)) {
      if (bench.now() > end)
        bench.fail(fmt::format("{} to advance every {}", name, to_text(period)),
                   "no step in " + to_text(period * 5 / 2));
    }
    return bench.now();
  };
  const Time start = next_step();
  const std::uint32_t first = bench.cpu.peek(count);
  Time end = start;
  for (int step = 0; step < steps; ++step) end = next_step();
  const Time mean = (end - start) / (bench.cpu.peek(count) - first);
  bench.require(std::chrono::abs(mean - period) <= period / 1000 + period / 1000 / steps,
                fmt::format("{} to advance every {}", name, to_text(period)),
                "a step every " + to_text(mean));
  return "every " + to_text(mean);
}

}  // namespace

void add_clock_checks(Checks& checks, const Scenario& /*scenario*/) {
  checks
      .add("clocks.tick", "Ticks advances 60.15 times a second, whatever the monitor",
           [](Bench& bench) {
             return require_rate(bench, "Ticks", sw::lowmem::ticks, raster_512x342.frame_start(1),
                                 30);
           })
      .within(3s)
      .lasting(500ms);
  checks
      .add("clocks.second", "Time advances once a second",
           [](Bench& bench) { return require_rate(bench, "Time", sw::lowmem::time, 1s, 1); })
      .within(6s)
      .lasting(1s)
      .with([](Scenario& own) { own.machine.second_start = 10ms; });
}

}  // namespace macirq::tb
