#include "tb/experiments/latency.h"

#include <iostream>

#include "tb/debug/debugger.h"
#include "tb/experiments/latency_result.h"
#include "tb/host/interruption.h"
#include "tb/runs/observed_run.h"
#include "tb/runs/replies.h"
#include "tb/runs/survey.h"
#include "tb/text/text.h"
#include "tb/trace/screenshot.h"

namespace macirq::tb {
namespace {

RunResult latency_in_worker(const Scenario& scenario, const RunOptions& options) {
  auto results = results_of<RunResult>({[&] { return simulate_latency(scenario, options); }}, 1);
  std::optional<RunResult>& result = results.front();
  if (!result) throw GivenUp();
  return std::move(*result);
}

// Of a request that was never served, the beginning is what tells.
void aim_at_worst(TraceOptions& trace, const std::string& name, const RunResult& result) {
  const Nanoseconds end = result.simulated;
  const SourceResult* source = result.sources.find(name);
  const std::optional<Nanoseconds> longest =
      source != nullptr ? source->longest_wait() : std::nullopt;
  if (!longest) {
    std::cerr << "macirq: no request of " << in_quotes(name)
              << " waited, so the trace is of the last 2 ms\n";
    trace.from = std::max(end - 2ms, 0ns);
    return;
  }
  const bool was_served = source->worst && !source->is_starved();
  const Nanoseconds asked = was_served ? source->worst->at : end - *longest;
  const Nanoseconds waited = was_served ? *longest : std::min<Nanoseconds>(*longest, 20ms);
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

RunResult simulate_latency(const Scenario& scenario, const RunOptions& options) {
  ObservedRun observed(scenario, options);
  std::optional<Debugger> debugger;
  if (options.gdb != nullptr)
    debugger.emplace(*options.gdb, observed.platform, observed.latency, scenario);
  const Outcome outcome = observed.run();
  if (debugger) debugger->finish();
  if (!options.screenshot.empty())
    write_screenshot(options.screenshot, observed.platform.board, scenario);
  return latency_result(scenario, outcome, observed.latency, observed.platform.events);
}

// A run is the same each time. So if the trace depends on its result, or ends early, a second run
// makes that.
RunResult measure_latency(const Scenario& described, const RunOptions& options) {
  const Scenario scenario = made_ready(described, options.rtl_signals());
  TraceOptions trace = options.trace;
  if (trace.files.empty() || (!trace.worst && trace.from == 0ns && trace.to == Nanoseconds::max() &&
                              !scenario.has_68k_code())) {
    return latency_in_worker(scenario, options);
  }
  RunResult result = latency_in_worker(
      scenario, {{}, options.jobs, options.samples, options.screenshot, options.gdb});
  if (trace.worst) aim_at_worst(trace, *trace.worst, result);
  for (const auto& [name, source] : result.sources) trace.sources.push_back(name);
  if (trace.from > result.simulated) {
    std::cerr << "macirq: the run ended before the trace's window\n";
  } else {
    record(scenario, trace);
  }
  return result;
}

}  // namespace macirq::tb
