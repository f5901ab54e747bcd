#include "tb/experiments/latency_result.h"

#include <fmt/core.h>

#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

class Describer {
 public:
  explicit Describer(const EventStream& events) : events_(events) {}

  Json source(const SourceRecord& source, Nanoseconds end) const {
    const Distribution& latency = source.latency;
    const bool any = latency.count() > 0;
    Json result = {{"requests", source.requests},
                   {"served", latency.count()},
                   {"lost", source.lost},
                   {"pending", source.waiting.size()},
                   {"deadline_misses", source.deadline_misses},
                   {"deadline_ns", source.deadline ? Json(*source.deadline / 1ns) : Json()}};
    Json& figures = result["latency_ns"];
    figures["min"] = any ? Json(latency.min().count()) : Json();
    figures["mean"] = any ? Json(latency.mean().count()) : Json();
    figures["p50"] = any ? Json(latency.percentile(50).count()) : Json();
    figures["p99"] = any ? Json(latency.percentile(99).count()) : Json();
    figures["max"] = any ? Json(latency.max().count()) : Json();
    result["oldest_pending_ns"] =
        source.waiting.empty() ? Json() : Json((end - source.waiting.front().asked).count());
    Json& worst = result["worst"];
    if (any) {
      worst["at_ns"] = source.worst_at.count();
      worst["causes"] = parts("cause", longest_first(source.worst_causes));
      worst["story"] = parts("cause", source.worst_story);
    }
    result["mean_causes"] = parts("cause", mean_causes(source));
    Json& bars = result["histogram"] = Json::array();
    for (const Distribution::Bar& bar : latency.histogram()) {
      bars.push_back(
          {{"from_ns", bar.from.count()}, {"to_ns", bar.to.count()}, {"count", bar.count}});
    }
    return result;
  }

  Json processor_time(const std::vector<Nanoseconds>& totals) const {
    std::vector<Cause> used;
    for (std::uint32_t name = 0; name < totals.size(); ++name) {
      if (totals[name] > 0ns) used.push_back({Name{name}, totals[name]});
    }
    return parts("activity", longest_first(used));
  }

 private:
  Json parts(const char* kind, const std::vector<Cause>& causes) const {
    Json list = Json::array();
    for (const Cause& cause : causes) {
      list.push_back({{kind, events_.text(cause.name)}, {"ns", cause.span.count()}});
    }
    return list;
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
Json drift_of(const SourceRecord& source, Time period) {
  const std::int64_t periods = source.latency.count() - 1;
  const Nanoseconds span = source.last_served - source.first_served;
  Json timer = {{"period_ns", period / 1ns}, {"mean_period_ns", nullptr}, {"drift_ns", nullptr}};
  if (periods < 1) return timer;
  timer["mean_period_ns"] = (span.count() + periods / 2) / periods;
  timer["drift_ns"] = span.count() - period / 1ns * periods;
  return timer;
}

void judge(const Budget& budget, const SourceRecord& source, Nanoseconds end, Json& result) {
  const auto limit = [&](const char* name, std::int64_t allowed, std::int64_t measured,
                         Nanoseconds at, const std::string& detail) {
    result["budgets"].push_back({{"source", budget.name},
                                 {"limit", name},
                                 {"allowed", allowed},
                                 {"measured", measured},
                                 {"kept", measured <= allowed}});
    if (measured <= allowed) return;
    result["violations"].push_back(
        {{"rule", "budget"}, {"at_ns", at.count()}, {"detail", in_quotes(budget.name) + detail}});
  };
  const auto time_limit = [&](const char* name, Time allowed, Nanoseconds measured,
                              Nanoseconds at) {
    limit(name, allowed / 1ns, measured.count(), at,
          fmt::format(" has a {} of {}, and may have {}", name, format_time(measured),
                      format_time(allowed)));
  };

  // A request that is never served must not pass for a quick one.
  const bool any = source.latency.count() > 0;
  const Nanoseconds oldest = source.waiting.empty() ? end : source.waiting.front().asked;
  if (budget.max) {
    const bool pending = end - oldest > source.latency.max();
    time_limit("max", *budget.max, pending ? end - oldest : source.latency.max(),
               pending ? oldest : source.worst_at);
  }
  if (budget.p99)
    time_limit("p99", *budget.p99, any ? source.latency.percentile(99) : end - oldest, end);
  if (budget.lost) {
    limit("lost", *budget.lost, source.lost, end,
          fmt::format(" lost {} requests, and may lose {}", source.lost, *budget.lost));
  }
}

Json program_result(const Outcome::Program& program, const Outcome& outcome, CpuType cpu) {
  const std::optional<ProgramEnd>& end = program.end;
  const char* state = "not started";
  if (end) {
    state = end->has_crashed ? "crashed" : end->d0 ? "returned" : "quit";
  } else if (program.usage.instructions > 0) {
    state = outcome.crash ? "crashed" : "never returned";
  }
  return {
      {"d0", end && end->d0 ? Json(*end->d0) : Json()},
      {"instructions", program.usage.instructions},
      {"clocks", raw(program.usage.clocks)},
      {"timing", cpu == CpuType::m68000 ? "exact" : "estimated"},
      {"state", state},
      {"ended_ns", end ? Json(std::max(since_zero(end->at, outcome.zero), 0ns).count()) : Json()}};
}

}  // namespace

Json latency_result(const Scenario& scenario, const Outcome& outcome, const LatencyMeter& meter,
                    const EventStream& events) {
  const Describer describe(events);
  const Nanoseconds end = since_zero(outcome.end, outcome.zero);
  Json result = new_result(scenario);
  if (outcome.is_partial) result["partial"] = true;
  result["prediction"] = scenario.is_prediction(scenario.machine.video.depth);
  result["simulated_ns"] = end.count();
  result["ticks"] = outcome.ticks;
  std::map<std::string, const SourceRecord*> by_name;
  for (const SourceRecord& source : meter.sources()) {
    by_name[events.text(source.name)] = &source;
    result["sources"][events.text(source.name)] = describe.source(source, end);
  }
  for (const TimerLoad& timer : scenario.timers) {
    result["sources"][timer.name]["timer"] = drift_of(*by_name.at(timer.name), timer.period);
  }
  result["cpu"] = describe.processor_time(meter.log().totals(end));
  result["processes"] = Json::object();
  for (const std::string& name : scenario.applications()) result["processes"][name]["cpu_ns"] = 0;
  for (const Json& part : result["cpu"]) {
    if (result["processes"].contains(part["activity"].get<std::string>()))
      result["processes"][part["activity"].get<std::string>()]["cpu_ns"] = part["ns"];
  }
  result["programs"] = Json::object();
  for (const ProgramLoad& program : scenario.programs)
    result["programs"][program.name] =
        program_result(outcome.programs.at(program.name), outcome, scenario.machine.model->cpu);
  Json& log = result["log"] = Json::array();
  for (const Note& note : outcome.log) {
    log.push_back({{"at_ns", since_zero(note.at, outcome.zero).count()},
                   {"kind", note.kind},
                   {"text", note.text}});
  }
  result["log_length"] = outcome.notes;
  result["budgets"] = Json::array();
  result["violations"] = violations_of(outcome);
  for (const Budget& budget : scenario.budgets) {
    if (const auto source = by_name.find(budget.name); source != by_name.end()) {
      judge(budget, *source->second, end, result);
    } else {
      result["violations"].push_back(
          {{"rule", "budget"},
           {"at_ns", end.count()},
           {"detail", "no program had a task named " + in_quotes(budget.name)}});
    }
  }
  return result;
}

}  // namespace macirq::tb
