// Every figure is a ratio to a baseline measured in the same run, so it carries to other hosts.
#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <systemc>

#include "tb/experiments/latency.h"
#include "tb/experiments/observed_run.h"
#include "tb/host/kernel_main.h"
#include "tb/host/workers.h"
#include "tb/rtl/with_rtl.h"
#include "tb/settings/load.h"
#include "tests/bench/timing.h"

namespace macirq::bench {
namespace {

tb::Scenario builtin(const std::string& name, Time duration,
                     const std::vector<tb::Entry>& overrides = {}) {
  tb::Scenario scenario = tb::load_scenario(
      tb::open_document({"", name, {}}, {}, tb::builtin_scenarios(), "scenario"), overrides);
  scenario.duration = duration;
  return scenario;
}

/// Simulated seconds for each host second, with the fork and the elaboration included.
double speed(Time simulated, const std::function<void()>& simulate) {
  const auto start = std::chrono::steady_clock::now();
  simulate();
  return Seconds(simulated) / Seconds(std::chrono::steady_clock::now() - start);
}

double speed(const tb::Scenario& scenario) {
  return speed(scenario.duration, [&] { tb::measure_latency(scenario); });
}

/// A SystemC thread that does nothing but wait for each clock of a Macintosh II.
double bare_kernel_speed() {
  constexpr Time duration = 250ms;
  const auto simulate = [duration] {
    sc_core::sc_spawn([period = hw::to_kernel(Clock(Hertz{15'667'200}).edge(1_clk))] {
      for (;;) sc_core::wait(period);
    });
    sc_core::sc_start(hw::to_kernel(duration));
    return std::string();
  };
  return speed(duration, [&] { tb::run_in_workers({simulate}, 1); });
}

double peak_megabytes(const tb::Scenario& scenario) {
  const auto simulate = [&scenario] {
    tb::ObservedRun(scenario).run();
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return std::to_string(usage.ru_maxrss);
  };
  return std::stod(tb::run_in_workers({simulate}, 1).front()) / 1024;
}

// The two take turns, and the best of each counts, so that a busy host slows neither alone.
void against_bare_kernel(benchmark::State& state, const char* name, Time duration,
                         const char* setting = "seed=1") {
  const tb::Scenario scenario =
      tb::with_rtl(builtin(name, duration, {tb::parse_override(setting)}));
  double ours = 0;
  double bare = 0;
  while (state.KeepRunning()) {
    bare = std::max(bare, bare_kernel_speed());
    ours = std::max(ours, speed(scenario));
  }
  state.counters["x_bare_kernel"] = ours / bare;
  state.counters["x_real_time"] = ours;
}
BENCHMARK_CAPTURE(against_bare_kernel, desktop, "desktop", 100s)
    ->Iterations(5)
    ->Unit(benchmark::kSecond);

BENCHMARK_CAPTURE(against_bare_kernel, busy, "busy", 20s)->Iterations(5)->Unit(benchmark::kSecond);

BENCHMARK_CAPTURE(against_bare_kernel, rtl_via, "desktop", 1s, "rtl.via1=builtin")
    ->Iterations(5)
    ->Unit(benchmark::kSecond);

/// How many times as long a run takes with one more setting.
void slowdown_by(benchmark::State& state, const char* name, Time duration, const char* setting) {
  const tb::Scenario changed = tb::with_rtl(builtin(name, duration, {tb::parse_override(setting)}));
  double with = 0;
  double without = 0;
  while (state.KeepRunning()) {
    without = std::max(without, speed(builtin(name, duration)));
    with = std::max(with, speed(changed));
  }
  state.counters["x_time"] = without / with;
}
BENCHMARK_CAPTURE(slowdown_by, rtl_encoder, "busy", 20s, "rtl.encoder=builtin")
    ->Iterations(5)
    ->Unit(benchmark::kSecond);

void ten_times_the_duration(benchmark::State& state, const char* name, Time duration) {
  while (state.KeepRunning()) {
    const double peak = peak_megabytes(builtin(name, 10 * duration));
    state.counters["x_memory"] = peak / peak_megabytes(builtin(name, duration));
    state.counters["peak_MB"] = peak;
  }
}
BENCHMARK_CAPTURE(ten_times_the_duration, desktop, "desktop", 60s)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace macirq::bench

int main(int argc, char** argv) {
  return macirq::tb::kernel_main(argc, argv, [](int count, char** arguments) {
    benchmark::Initialize(&count, arguments);
    if (benchmark::ReportUnrecognizedArguments(count, arguments)) return 2;
    benchmark::RunSpecifiedBenchmarks();
    return 0;
  });
}
