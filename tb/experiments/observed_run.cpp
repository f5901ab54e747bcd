#include "tb/experiments/observed_run.h"

namespace macirq::tb {

ObservedRun::ObservedRun(const Scenario& scenario, const RunOptions& options)
    : platform(scenario), latency(platform.events, scenario.machine) {
  for (const Source& source : scenario.sources()) {
    latency.expect(platform.events.name(source.name), source.level, source.deadline);
  }
  if (!options.trace.empty()) waveform_.emplace(options.trace, options.window, platform, latency);
  if (!options.samples.empty()) samples_.emplace(options.samples, latency, platform.events);
}

Outcome ObservedRun::run(std::function<void()> foreground) {
  return finish(platform.run(std::move(foreground)));
}

Outcome ObservedRun::finish(Outcome outcome) {
  latency.finish(outcome.end);
  if (waveform_) waveform_->finish(outcome);
  if (samples_) samples_->finish();
  return outcome;
}

}  // namespace macirq::tb
