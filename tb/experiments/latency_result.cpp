#include "tb/experiments/latency_result.h"

#include <algorithm>

#include "sw/slots/card_code.h"
#include "tb/experiments/budgets.h"
#include "tb/experiments/warnings.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

Statistics statistics_of(const Distribution& spans) {
  if (spans.count() == 0) return {};
  return {spans.min(), spans.mean(), spans.percentile(50), spans.percentile(99), spans.max()};
}

class Describer {
 public:
  explicit Describer(const EventStream& events) : events_(events) {}

  SourceResult source(const SourceRecord& source, Nanoseconds end) const {
    SourceResult result;
    result.requests = source.requests;
    result.served = source.latency.count();
    result.lost = source.lost;
    result.pending = static_cast<std::int64_t>(source.waiting.size());
    result.deadline_misses = source.deadline_misses;
    if (source.deadline) result.deadline = *source.deadline / 1ns * 1ns;
    result.latency = statistics_of(source.latency);
    if (!source.waiting.empty()) result.oldest_pending = end - source.waiting.front().asked;
    if (result.served > 0)
      result.worst = request(source.worst_at, source.worst_causes, source.worst_story);
    if (result.is_starved())
      result.oldest =
          request(source.waiting.front().asked, source.oldest_causes, source.oldest_story);
    if (source.complete_by) result.complete_by = *source.complete_by / 1ns * 1ns;
    result.response = statistics_of(source.response);
    result.oldest_unfinished = source.oldest_unfinished;
    result.completion_misses = source.completion_misses;
    result.late = source.late;
    result.mean_causes = named<CauseTime>(mean_causes(source));
    for (const Distribution::Bar& bar : source.latency.histogram())
      result.histogram.push_back({bar.from, bar.to, bar.count});
    return result;
  }

  std::vector<ActivityTime> processor_time(const std::vector<Nanoseconds>& totals) const {
    std::vector<Cause> used;
    for (std::uint32_t name = 0; name < totals.size(); ++name) {
      if (totals[name] > 0ns) used.push_back({Name{name}, totals[name]});
    }
    return named<ActivityTime>(longest_first(used));
  }

 private:
  WorstRequest request(Nanoseconds at, const std::vector<Cause>& causes, const Story& story) const {
    WorstRequest told{at, named<CauseTime>(longest_first(causes)), named<CauseTime>(story.earlier)};
    for (CauseTime& sum : told.story) sum.is_summed = true;
    told.story.reserve(told.story.size() + story.steps.size());
    for (const CauseTime& step : named<CauseTime>(story.steps)) told.story.push_back(step);
    return told;
  }

  template <class Part>
  std::vector<Part> named(const std::vector<Cause>& causes) const {
    std::vector<Part> parts;
    parts.reserve(causes.size());
    for (const Cause& cause : causes) parts.push_back({events_.text(cause.name), cause.span});
    return parts;
  }

  std::vector<Cause> longest_first(std::vector<Cause> causes) const {
    std::sort(causes.begin(), causes.end(), [this](const Cause& a, const Cause& b) {
      return a.span != b.span ? a.span > b.span : events_.text(a.name) < events_.text(b.name);
    });
    return causes;
  }

  // It is the running sum that is rounded, so that the parts add up to the mean.
  std::vector<Cause> mean_causes(const SourceRecord& source) const {
    std::vector<Cause> causes = longest_first(source.causes.all());
    const std::int64_t count = source.latency.count();
    Nanoseconds sum{count / 2};
    for (Cause& cause : causes) {
      const Nanoseconds before = sum / count;
      cause.span = (sum += cause.span) / count - before;
    }
    return causes;
  }

  const EventStream& events_;
};

// From the first run to the last, against as many exact periods.
TimerDrift drift_of(const SourceRecord& source, Time period) {
  const std::int64_t periods = source.latency.count() - 1;
  const Nanoseconds span = source.last_served - source.first_served;
  TimerDrift timer{period / 1ns * 1ns};
  if (periods < 1) return timer;
  timer.mean_period = (span + Nanoseconds{periods / 2}) / periods;
  timer.drift = span - timer.period * periods;
  return timer;
}

ProgramState state_of(const Outcome::Program& program, const Outcome& outcome) {
  if (const std::optional<ProgramEnd>& end = program.end) {
    if (end->has_crashed) return ProgramState::crashed;
    return end->d0 ? ProgramState::returned : ProgramState::quit;
  }
  if (program.usage.instructions == 0) return ProgramState::not_started;
  return outcome.crash ? ProgramState::crashed : ProgramState::never_returned;
}

ProgramResult program_result(const Outcome::Program& program, const Outcome& outcome, CpuType cpu) {
  ProgramResult result;
  result.instructions = program.usage.instructions;
  result.clocks = program.usage.clocks;
  result.timing = cpu == CpuType::m68000 ? ProgramTiming::exact : ProgramTiming::estimated;
  result.state = state_of(program, outcome);
  if (program.end) {
    result.d0 = program.end->d0;
    result.ended = std::max(since_zero(program.end->at, outcome.zero), 0ns);
    for (const auto& [kind, where, routine, address] : program.end->installed)
      result.installed.push_back({kind, where, routine, address});
  }
  return result;
}

}  // namespace

RunResult latency_result(const Scenario& scenario, const Outcome& outcome, LatencyMeter& meter,
                         EventStream& events) {
  const Describer describe(events);
  const Nanoseconds end = since_zero(outcome.end, outcome.zero);
  auto result = new_result<RunResult>(scenario);
  result.partial = outcome.is_partial || (outcome.was_stopped && end == 0ns);
  result.prediction = scenario.is_prediction(scenario.machine.video.depth);
  result.simulated = end;
  result.ticks = outcome.ticks;
  std::map<std::string, const SourceRecord*> by_name;
  for (const SourceRecord& source : meter.sources()) {
    by_name[events.text(source.name)] = &source;
    result.sources[events.text(source.name)] = describe.source(source, end);
    meter.forget_causes(source.name);
  }
  for (const TimerLoad& timer : scenario.timers)
    result.sources[timer.name].timer = drift_of(*by_name.at(timer.name), timer.period);
  result.cpu = describe.processor_time(meter.log().totals(end));
  for (const std::string& name : scenario.applications()) result.processes[name] = {};
  for (const auto& [name, span] : result.cpu) {
    if (result.processes.find(name) != nullptr) result.processes[name].cpu = span;
  }
  const auto add_program = [&](const std::string& name) {
    if (const auto program = outcome.programs.find(name); program != outcome.programs.end())
      result.programs[name] = program_result(program->second, outcome, scenario.machine.model->cpu);
  };
  for (const ProgramLoad& program : scenario.programs) add_program(program.name);
  for (const CardLoad& card : scenario.cards) add_program(sw::rom_program_name(card.name));
  for (const auto& [call, count] : outcome.unmodelled_calls) result.unmodelled_calls[call] = count;
  for (const Note& note : outcome.log)
    result.log.push_back({since_zero(note.at, outcome.zero), note.kind, note.text});
  result.log_length = outcome.notes;
  result.violations = violations_of(outcome);
  for (const Budget& budget : scenario.budgets) {
    if (const auto source = by_name.find(budget.name); source != by_name.end()) {
      judge(budget, *source->second, result);
    } else {
      result.violations.push_back(
          {"budget", end, "no program had a task named " + in_quotes(budget.name)});
    }
  }
  result.warnings = overload(result, meter.log(), events);
  if (result.warnings.empty()) result.warnings = phase_locks(scenario, result, meter, events);
  for (const Warning& warning : reentries(outcome)) result.warnings.push_back(warning);
  if (!outcome.crash) {
    for (const Warning& warning : idle_cards(scenario, result)) result.warnings.push_back(warning);
  }
  if (outcome.was_stopped) {
    result.warnings.push_back({WarningKind::stopped, "",
                               "a module called sc_stop(), so the figures are of only the first " +
                                   format_time(end) + "."});
  }
  return result;
}

}  // namespace macirq::tb
