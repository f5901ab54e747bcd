// What a longer run, or one with more tasks, costs in time and memory.
#include <fmt/format.h>
#include <sys/resource.h>

#include "tb/host/files.h"
#include "tests/bench/runs.h"
#include "tests/bench/timing.h"

namespace macirq::bench {
namespace {

double peak_megabytes(const tb::Scenario& scenario, const tb::RunOptions& options = {}) {
  const auto simulate = [&] {
    tb::ObservedRun observed(scenario, options);
    run_to_the_end(observed);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) / 1024;
  };
  return tb::results_of<double>({simulate}, 1).front().value();
}

void ten_times_the_duration(benchmark::State& state, const char* name, Time duration,
                            std::optional<tb::TraceFormat> format = std::nullopt) {
  if (format == tb::TraceFormat::fst && !tb::has_fst())
    return state.SkipWithError("this build has no FST");
  const tb::TemporaryFolder folder;
  tb::RunOptions options;
  if (format) options.trace.files.push_back({folder.path() / "trace", *format});
  options.trace.filter = {"!bus"};
  double brief = 0;
  double longer = 0;
  state.counters["x_time"] = time_ratio(
      state, [&] { longer = peak_megabytes(builtin(name, 10 * duration), options); },
      [&] { brief = peak_megabytes(builtin(name, duration), options); });
  state.counters["x_memory"] = longer / brief;
  state.counters["peak_MB"] = longer;
}
BENCHMARK_CAPTURE(ten_times_the_duration, desktop, "desktop", 60s)->Apply(five_turns);
BENCHMARK_CAPTURE(ten_times_the_duration, busy, "busy", 10s)->Apply(five_turns);
BENCHMARK_CAPTURE(ten_times_the_duration, fst, "busy", 4s, tb::TraceFormat::fst)->Apply(five_turns);
BENCHMARK_CAPTURE(ten_times_the_duration, timeline, "busy", 1s, tb::TraceFormat::timeline)
    ->Apply(five_turns);

double bus_accesses(const tb::Scenario& scenario) {
  const auto simulate = [&scenario] {
    tb::ObservedRun observed(scenario);
    std::int64_t count = 0;
    observed.platform.events.on<BusStart>([&count](const BusStart& /*cycle*/) { ++count; });
    run_to_the_end(observed);
    return static_cast<double>(count);
  };
  return tb::results_of<double>({simulate}, 1).front().value();
}

// `item` is a list's table, with a place for the number in its name and in its period.
void ten_times_the_tasks(benchmark::State& state, const char* item) {
  const auto with_tasks = [item](int count) {
    std::string toml = "duration = '100s'\n";
    for (int n = 0; n < count; ++n) toml += fmt::format(item, n, 1000 + n);
    return tb::load_scenario(tb::parse_document(toml, "tasks"));
  };
  const tb::Scenario many = with_tasks(1000);
  const tb::Scenario few = with_tasks(100);
  state.counters["x_time_an_access"] =
      time_ratio(
          state, [&] { peak_megabytes(many); }, [&] { peak_megabytes(few); }) /
      (bus_accesses(many) / bus_accesses(few));
}
// Priming among a thousand takes the guest 3 ms, so periods of a second would overload it.
BENCHMARK_CAPTURE(ten_times_the_tasks, timers,
                  "[[timer]]\nname = 't{}'\nperiod = '{}0ms'\nextended = true\n")
    ->Apply(five_turns);
BENCHMARK_CAPTURE(ten_times_the_tasks, vbl, "[[vbl]]\nname = 'v{}'\nevery = 6\n")
    ->Apply(five_turns);

}  // namespace
}  // namespace macirq::bench
