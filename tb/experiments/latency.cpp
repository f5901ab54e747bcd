#include "tb/experiments/latency.h"

#include <iostream>

#include "tb/experiments/latency_result.h"
#include "tb/experiments/observed_run.h"
#include "tb/host/interruption.h"
#include "tb/host/workers.h"
#include "tb/rtl/with_rtl.h"
#include "tb/settings/text.h"
#include "tb/trace/screenshot.h"

namespace macirq::tb {
namespace {

Json latency_in_worker(const Scenario& scenario, const RunOptions& options) {
  Json result =
      std::move(results_of({[&] { return simulate_latency(scenario, options); }}, 1).front());
  if (result.is_null()) throw GivenUp();
  return result;
}

void aim_at_worst(TraceOptions& trace, const Json& result) {
  const Json& sources = result["sources"];
  if (!sources.contains(*trace.worst) || sources[*trace.worst]["served"] == 0) {
    std::cerr << "macirq: no request of " << in_quotes(*trace.worst)
              << " was served, so the trace is of the last 2 ms\n";
    trace.from = std::max(Nanoseconds{result["simulated_ns"].get<std::int64_t>()} - 2ms, 0ns);
    return;
  }
  const Nanoseconds asked{sources[*trace.worst]["worst"]["at_ns"].get<std::int64_t>()};
  const Nanoseconds waited{sources[*trace.worst]["latency_ns"]["max"].get<std::int64_t>()};
  const Nanoseconds margin = std::max<Nanoseconds>(waited / 2, 200us);
  trace.from = std::max(asked - margin, 0ns);
  trace.to = asked + waited + margin;
}

void record(const Scenario& scenario, const TraceOptions& trace) {
  const auto simulate = [&] {
    ObservedRun observed(scenario, {trace});
    if (trace.to < scenario.duration / 1ns * 1ns) {
      observed.platform.events.on<TimeZero>(
          [&](const TimeZero& zero) { observed.platform.end_at(zero.at + trace.to + 1ns); });
    }
    observed.run();
    return std::string();
  };
  run_in_workers({simulate}, 1, "tracing");
}

}  // namespace

Json simulate_latency(const Scenario& scenario, const RunOptions& options) {
  ObservedRun observed(scenario, options);
  const Outcome outcome = observed.run();
  if (!options.screenshot.empty())
    write_screenshot(options.screenshot, observed.platform.board, scenario.machine);
  return latency_result(scenario, outcome, observed.latency, observed.platform.events);
}

// A run is the same each time. So if the trace depends on its result, or ends early, a second run
// makes that.
Json measure_latency(const Scenario& described, const RunOptions& options) {
  const Scenario scenario = with_rtl(described);
  TraceOptions trace = options.trace;
  if (trace.files.empty() ||
      (!trace.worst && trace.to == Nanoseconds::max() && scenario.programs.empty())) {
    return latency_in_worker(scenario, options);
  }
  Json result =
      latency_in_worker(scenario, {{}, options.jobs, options.samples, options.screenshot});
  if (trace.worst) aim_at_worst(trace, result);
  for (const auto& [name, source] : result["sources"].items()) trace.sources.push_back(name);
  record(scenario, trace);
  return result;
}

}  // namespace macirq::tb
