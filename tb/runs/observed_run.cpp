#include "tb/runs/observed_run.h"

namespace macirq::tb {

ObservedRun::ObservedRun(const Scenario& scenario, const RunOptions& options)
    : platform(scenario), latency(platform.events, scenario.hardware()) {
  for (const Source& source : scenario.sources()) {
    latency.expect(platform.events.name(source.name), source);
  }
  for (const TimerLoad& timer : scenario.timers) {
    if (!timer.app)
      latency.expect_timer(
          platform.events.name(timer.name),
          scenario.by_via_clock(timer.start.value_or(timer.period) + timer.jitter));
  }
  for (const VblLoad& task : scenario.vbls)
    latency.expect_vbl_task(platform.events.name(task.name), task.every);
  for (const TraceFile& file : options.trace.files) {
    if (file.format == TraceFormat::timeline) {
      timelines_.emplace_back(file, options.trace, platform.events, latency);
    } else {
      waveforms_.emplace_back(file, options.trace, scenario.machine.video, platform, latency);
    }
  }
  if (!options.samples.empty()) samples_.emplace(options.samples, latency, platform.events);
}

Outcome ObservedRun::run(std::function<void()> foreground) {
  return finish(platform.run(std::move(foreground)));
}

Outcome ObservedRun::finish(Outcome outcome) {
  latency.finish(outcome.end);
  for (Waveform& waveform : waveforms_) waveform.finish(outcome);
  for (Timeline& timeline : timelines_) timeline.finish(outcome);
  if (samples_) samples_->finish(outcome);
  return outcome;
}

}  // namespace macirq::tb
