// The speed of a run, and what RTL, traces and more jobs do to it.
#include "hw/rtl/block.h"
#include "tb/experiments/sweep.h"
#include "tb/experiments/worst.h"
#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/host/workers.h"
#include "tb/rtl/with_rtl.h"
#include "tests/bench/runs.h"
#include "tests/bench/timing.h"

namespace macirq::bench {
namespace {

constexpr Time bare_duration = 100ms;

/// A SystemC thread that does nothing but wait for each clock of a Macintosh II.
void run_bare_kernel() {
  const auto simulate = [] {
    sc_core::sc_spawn([period = hw::to_kernel(Clock(Hertz{15'667'200}).edge(1_clk))] {
      for (;;) sc_core::wait(period);
    });
    sc_core::sc_start(hw::to_kernel(bare_duration));
    return std::string();
  };
  tb::run_in_workers({simulate}, 1);
}

// In simulated seconds for each host second, with the fork and the elaboration included.
void against_bare_kernel(benchmark::State& state, const char* name, Time duration,
                         const char* setting = "seed=1") {
  const tb::Scenario scenario = tb::with_rtl(builtin(name, duration, {tb::parse_override(setting)}),
                                             tb::RunOptions{}.rtl_signals());
  Shortest bare;
  Shortest ours;
  while (state.KeepRunning()) {
    bare.time(run_bare_kernel);
    ours.time([&] { measure(scenario); });
  }
  const double speed = Seconds(duration).count() / ours.seconds;
  state.counters["x_bare_kernel"] = speed / (Seconds(bare_duration).count() / bare.seconds);
  state.counters["x_real_time"] = speed;
}
BENCHMARK_CAPTURE(against_bare_kernel, desktop, "desktop", 100s)->Apply(many_turns);
BENCHMARK_CAPTURE(against_bare_kernel, busy, "busy", 15s)->Apply(many_turns);
BENCHMARK_CAPTURE(against_bare_kernel, rtl_via, "desktop", 1s, "rtl.via1=builtin")
    ->Apply(five_turns);

struct Effort {
  double interrupts;
  double waits;
  double deltas;
};

Effort effort_of(const tb::Scenario& scenario) {
  const auto simulate = [&scenario] {
    tb::ObservedRun observed(scenario);
    run_to_the_end(observed);
    return std::vector<double>{static_cast<double>(observed.platform.cpu.interrupts_taken()),
                               static_cast<double>(hw::kernel_waits),
                               static_cast<double>(sc_core::sc_delta_count())};
  };
  const auto counts = tb::results_of<std::vector<double>>({simulate}, 1).front().value();
  return {counts[0], counts[1], counts[2]};
}

// By Valgrind, since many hosts hide their counters. The worker's count is the first to come.
double instructions_of(const char* name, const char* duration) {
  const tb::TemporaryFolder folder;
  const std::string said = tb::Process({"valgrind", "--tool=cachegrind", "--cache-sim=no",
                                        MACIRQ_PROGRAM, "run", name, "--duration", duration},
                                       folder.path())
                               .wait()
                               .output;
  const std::size_t from = said.find("refs:");
  if (from == std::string::npos) return std::nan("");
  std::string digits = said.substr(from + 5, said.find('\n', from) - from - 5);
  digits.erase(std::remove(digits.begin(), digits.end(), ','), digits.end());
  return std::stod(digits);
}

// The difference between two lengths of run leaves start-up out.
void for_each_interrupt(benchmark::State& state, const char* name) {
  while (state.KeepRunning()) {
    const Effort brief = effort_of(builtin(name, 1s));
    const Effort longer = effort_of(builtin(name, 5s));
    const double interrupts = longer.interrupts - brief.interrupts;
    state.counters["kernel_waits"] = (longer.waits - brief.waits) / interrupts;
    state.counters["delta_cycles"] = (longer.deltas - brief.deltas) / interrupts;
    state.counters["host_instructions"] =
        (instructions_of(name, "5s") - instructions_of(name, "1s")) / interrupts;
    state.counters["interrupts_a_second"] = interrupts / 4;
  }
}
BENCHMARK_CAPTURE(for_each_interrupt, desktop, "desktop")->Apply(one_turn);
BENCHMARK_CAPTURE(for_each_interrupt, busy, "busy")->Apply(one_turn);

void rtl_encoder(benchmark::State& state) {
  const tb::Scenario plain = builtin("busy", 20s);
  const tb::Scenario changed =
      tb::with_rtl(builtin("busy", 20s, {tb::parse_override("rtl.encoder=builtin")}));
  state.counters["x_time"] = time_ratio(
      state, [&] { measure(changed); }, [&] { measure(plain); });
}
BENCHMARK(rtl_encoder)->Apply(many_turns);

hw::RtlBlock* rtl_in(const sc_core::sc_object& parent) {
  for (sc_core::sc_object* child : parent.get_child_objects()) {
    if (auto* block = dynamic_cast<hw::RtlBlock*>(child)) return block;
    if (hw::RtlBlock* block = rtl_in(*child)) return block;
  }
  return nullptr;
}

// The example card counts in every clock. For the baseline, a brief run sets it going.
void rtl_card(benchmark::State& state) {
  constexpr int clocks = 20'000'000;
  const tb::Scenario whole = tb::with_rtl(builtin("rtl_card", 100ns * clocks));
  tb::Scenario brief = whole;
  brief.duration = 1ms;
  const auto clock_it = [&brief] {
    tb::ObservedRun observed(brief);
    run_to_the_end(observed);
    const hw::RtlBlock* block = rtl_in(observed.platform);
    std::uint8_t& clock = block->port("clk_ni").byte();
    for (int edge = 0; edge < 2 * clocks; ++edge) {
      clock ^= 1U;
      block->bare_model().eval();
    }
    return std::string();
  };
  state.counters["x_time"] = time_ratio(
      state, [&] { measure(whole); }, [&] { tb::run_in_workers({clock_it}, 1); });
}
BENCHMARK(rtl_card)->Apply(five_turns);

void fst_without_bus(benchmark::State& state, const char* name, Time duration) {
  if (!tb::has_fst()) return state.SkipWithError("this build has no FST");
  const tb::Scenario scenario = builtin(name, duration);
  const tb::TemporaryFolder folder;
  tb::RunOptions traced;
  traced.trace.files.push_back({folder.path() / "wave.fst", tb::TraceFormat::fst});
  traced.trace.filter = {"!bus"};
  state.counters["x_time"] = time_ratio(
      state, [&] { measure(scenario, traced); }, [&] { measure(scenario); });
}
BENCHMARK_CAPTURE(fst_without_bus, desktop, "desktop", 100s)->Apply(many_turns);
BENCHMARK_CAPTURE(fst_without_bus, busy, "busy", 20s)->Apply(many_turns);

void sweep_with_two_jobs(benchmark::State& state) {
  const tb::Sweep sweep(
      tb::parse_variations({"seed=1..100"}),
      [](const std::vector<tb::Entry>& point) { return builtin("busy", 2s, point); });
  state.counters["x_one_job"] = time_ratio(
      state, [&] { sweep.run({}, 1); }, [&] { sweep.run({}, 2); });
}
BENCHMARK(sweep_with_two_jobs)->Apply(five_turns);

// `x_found` is of the source for which the search gains least.
void worst_against_a_long_run(benchmark::State& state, unsigned jobs) {
  const tb::Scenario scenario = tb::load_scenario(
      tb::open_document({"", "examples/my_card.toml", {}}, MACIRQ_SOURCE_DIR, {}, "scenario"));
  tb::Scenario long_one = scenario;
  long_one.duration = 2000s;
  tb::WorstOptions options;
  options.jobs = jobs;
  tb::WorstResult worst;
  tb::RunResult run;
  state.counters["x_time"] = time_ratio(
      state, [&] { worst = tb::find_worst(scenario, options); },
      [&] { run = tb::measure_latency(long_one); });
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [name, source] : run.sources) {
    const tb::WorstSource& found = worst.sources.at(name);
    least = std::min({least, Seconds(found.latency.found.value()) / source.latency.max.value(),
                      Seconds(found.response.found.value()) / source.response.max.value()});
  }
  state.counters["x_found"] = least;
}
BENCHMARK_CAPTURE(worst_against_a_long_run, one_job, 1)->Apply(five_turns);
BENCHMARK_CAPTURE(worst_against_a_long_run, two_jobs, 2)->Apply(five_turns);

}  // namespace
}  // namespace macirq::bench
