#include "tb/experiments/observed_run.h"

#include "sw/cursor/cursor.h"
#include "sw/drivers/general_card.h"

namespace macirq::tb {

ObservedRun::ObservedRun(const Scenario& scenario, const std::string& trace) : platform(scenario) {
  const auto expect = [this](std::string_view source, std::optional<Time> deadline = {}) {
    latency.expect(platform.events.name(source), deadline);
  };
  for (const char* source : {"tick", "second", "video", "mouse"}) expect(source);
  if (scenario.defer_cursor) expect(sw::deferred_name(std::string(sw::cursor_task_name)));
  for (const CardLoad& card : scenario.cards) {
    expect(card.name, card.deadline);
    if (card.deferred) expect(sw::deferred_name(card.name));
  }
  for (const VblLoad& task : scenario.vbls) expect(task.name, task.deadline);
  if (!trace.empty()) waveform_.emplace(trace, platform, latency);
}

Outcome ObservedRun::run(std::function<void()> foreground) {
  Outcome outcome = platform.run(std::move(foreground));
  if (waveform_) waveform_->finish(outcome);
  return outcome;
}

Json violations_of(const Outcome& outcome) {
  Json violations = Json::array();
  if (outcome.crash) {
    violations.push_back({{"rule", "crash"},
                          {"at_ns", since_zero(outcome.crash->at, outcome.zero).count()},
                          {"detail", outcome.crash->detail}});
  }
  return violations;
}

}  // namespace macirq::tb
