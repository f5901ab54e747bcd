#include "tb/experiments/latency.h"

#include "tb/experiments/observed_run.h"
#include "tb/host/workers.h"

namespace macirq::tb {
namespace {

Json describe(const SourceRecord& source) {
  const Distribution& latency = source.latency;
  Json result = {
      {"requests", source.requests},
      {"served", latency.count()},
      {"lost", source.lost},
      {"pending", source.waiting.size()},
      {"deadline_misses", source.deadline_misses},
      {"latency_ns",
       {{"min", nullptr}, {"mean", nullptr}, {"p50", nullptr}, {"p99", nullptr}, {"max", nullptr}}},
      {"worst", nullptr}};
  if (latency.count() == 0) return result;
  result["latency_ns"] = {{"min", latency.min().count()},
                          {"mean", latency.mean().count()},
                          {"p50", latency.percentile(50).count()},
                          {"p99", latency.percentile(99).count()},
                          {"max", latency.max().count()}};
  result["worst"] = {{"at_ns", source.worst_at.count()}};
  return result;
}

Json simulate(const Scenario& scenario, const RunOptions& options) {
  ObservedRun observed(scenario, options.trace);
  const Outcome outcome = observed.run();

  Json result = new_result(scenario);
  result["simulated_ns"] = since_zero(outcome.end, outcome.zero).count();
  result["ticks"] = outcome.ticks;
  for (const SourceRecord& source : observed.latency.sources()) {
    result["sources"][observed.platform.events.text(source.name)] = describe(source);
  }
  result["violations"] = violations_of(outcome);
  return result;
}

}  // namespace

Json measure_latency(const Scenario& scenario, const RunOptions& options) {
  return Json::parse(
      run_in_workers({[&] { return simulate(scenario, options).dump(); }}, 1).front());
}

}  // namespace macirq::tb
