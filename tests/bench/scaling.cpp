// What a longer run, or one with more tasks, costs in time and memory.
#include <fmt/format.h>
#include <sys/resource.h>

#include "tb/host/files.h"
#include "tb/host/process.h"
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
BENCHMARK_CAPTURE(ten_times_the_duration, desktop, "desktop", 60s)->Apply(many_turns);
BENCHMARK_CAPTURE(ten_times_the_duration, busy, "busy", 10s)->Apply(many_turns);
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

// The program as a user runs it, by GNU time: the larger of its two processes.
void memory_with_5000_tasks(benchmark::State& state) {
  const tb::TemporaryFolder folder;
  std::string toml = "duration = '2s'\n";
  for (int n = 0; n < 5000; ++n) toml += fmt::format("[[vbl]]\nname = 'v{}'\nevery = 6\n", n);
  tb::write_file(folder.path() / "many.toml", toml);
  while (state.KeepRunning()) {
    const tb::Process::Ended ended = tb::Process({"time", "-f", "%M", "-o", "peak", MACIRQ_PROGRAM,
                                                  "run", "many.toml", "--json", "result.json"},
                                                 folder.path())
                                         .wait();
    if (!ended.ok) return state.SkipWithError("the run failed");
    state.counters["peak_MB"] = std::stod(tb::read_file(folder.path() / "peak", 1)) / 1024;
  }
}
BENCHMARK(memory_with_5000_tasks)->Apply(one_turn);

// `prepare` writes the files for a size, and gives macirq's arguments.
using Sized = std::vector<std::string> (*)(const std::filesystem::path&, int size);

void ten_times(benchmark::State& state, Sized prepare, int size) {
  const tb::TemporaryFolder small;
  const tb::TemporaryFolder large;
  const auto running = [prepare](const tb::TemporaryFolder& folder, int its_size) {
    std::vector<std::string> command = prepare(folder.path(), its_size);
    command.insert(command.begin(), MACIRQ_PROGRAM);
    return [command, &folder] {
      const tb::Process::Ended ended = tb::Process(command, folder.path()).wait();
      if (!ended.ok) throw std::runtime_error(ended.output);
    };
  };
  state.counters["x_time"] = time_ratio(state, running(large, 10 * size), running(small, size));
}

std::vector<std::string> replaying(const std::filesystem::path& folder, int requests) {
  std::string capture = "time (us)\n";
  for (int n = 0; n < requests; ++n) capture += fmt::format("{}\n", 1000 * n + n * 37 % 500);
  tb::write_file(folder / "capture.csv", capture);
  tb::write_file(folder / "s.toml", fmt::format("duration = '{}ms'\n[[card]]\nname = 'adc'\n"
                                                "replay = 'capture.csv'\n",
                                                requests));
  return {"run", "s.toml"};
}
std::vector<std::string> sweeping(const std::filesystem::path& /*folder*/, int points) {
  return {
      "sweep", "--jobs", "1", "--duration", "200ms", "--vary", fmt::format("seed=1..{}", points)};
}
std::vector<std::string> searching(const std::filesystem::path& folder, int timers) {
  std::string toml;
  for (int n = 0; n < timers; ++n)
    toml += fmt::format("[[timer]]\nname = 't{}'\nperiod = '{}ms'\nwork = '20us'\n", n, 20 + n);
  tb::write_file(folder / "s.toml", toml);
  return {"worst", "s.toml", "--jobs", "1"};
}
BENCHMARK_CAPTURE(ten_times, the_capture, replaying, 20'000)->Apply(five_turns);
BENCHMARK_CAPTURE(ten_times, the_sweep_points, sweeping, 30)->Apply(five_turns);
BENCHMARK_CAPTURE(ten_times, the_sources_of_worst, searching, 2)->Apply(one_turn);

}  // namespace
}  // namespace macirq::bench
