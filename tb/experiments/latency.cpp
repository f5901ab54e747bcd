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

// Of a request that was never served, the beginning is what tells.
void aim_at_worst(TraceOptions& trace, const Json& result) {
  const Nanoseconds end{result["simulated_ns"].get<std::int64_t>()};
  const Json source = result["sources"].value(*trace.worst, Json());
  if (source.is_null() || (source["served"] == 0 && !is_starved(source))) {
    std::cerr << "macirq: no request of " << in_quotes(*trace.worst)
              << " waited, so the trace is of the last 2 ms\n";
    trace.from = std::max(end - 2ms, 0ns);
    return;
  }
  const auto time = [](const Json& figure) { return Nanoseconds{figure.get<std::int64_t>()}; };
  const Nanoseconds asked =
      is_starved(source) ? end - time(source["oldest_pending_ns"]) : time(source["worst"]["at_ns"]);
  const Nanoseconds waited = is_starved(source) ? std::min<Nanoseconds>(end - asked, 20ms)
                                                : time(source["latency_ns"]["max"]);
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
  const Scenario scenario = with_rtl(described, options.rtl_signals());
  TraceOptions trace = options.trace;
  if (trace.files.empty() || (!trace.worst && trace.from == 0ns && trace.to == Nanoseconds::max() &&
                              scenario.programs.empty())) {
    return latency_in_worker(scenario, options);
  }
  Json result =
      latency_in_worker(scenario, {{}, options.jobs, options.samples, options.screenshot});
  if (trace.worst) aim_at_worst(trace, result);
  for (const auto& [name, source] : result["sources"].items()) trace.sources.push_back(name);
  if (trace.from / 1ns > result["simulated_ns"]) {
    std::cerr << "macirq: the run ended before the trace's window\n";
  } else {
    record(scenario, trace);
  }
  return result;
}

}  // namespace macirq::tb
