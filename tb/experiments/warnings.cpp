#include "tb/experiments/warnings.h"

#include <algorithm>
#include <set>

#include <fmt/ranges.h>

#include "tb/settings/sources.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::size_t most_warnings = 10;

std::string rounded(Time span) {
  const double microseconds = std::chrono::duration<double, std::micro>(span).count();
  return microseconds < 10'000 ? fmt::format("{:.0f} µs", microseconds)
                               : fmt::format("{:.0f} ms", microseconds / 1000);
}

// Code that comes round again, and holds up its level and those below.
struct Obstacle {
  std::string name;
  Level level;
  Rhythm rhythm;
  Time hold;
};

std::vector<Obstacle> obstacles_of(const Scenario& scenario, const std::vector<Source>& sources,
                                   const LatencyMeter& meter, EventStream& events) {
  std::vector<Obstacle> obstacles;
  for (const Source& source : sources) {
    if (!source.rhythm) continue;
    obstacles.push_back({source.name, source.level, *source.rhythm,
                         meter.source(events.name(source.name)).longest_service});
  }
  for (const MaskLoad& mask : scenario.masks) {
    if (!mask.period || mask.start >= scenario.duration) continue;
    obstacles.push_back({mask.name,
                         mask.level,
                         {mask.name, *mask.period, mask.jitter},
                         scenario.roughly(mask.length)});
  }
  return obstacles;
}

// The user's devices and timers are. The system's own sources, screens and VBL tasks
// are only if the user has set them a limit.
bool is_of_concern(const Source& source, const Scenario& scenario) {
  const std::string& clock = source.rhythm.value().clock;
  const auto is_screen = [&clock](const MonitorLoad& monitor) { return monitor.name == clock; };
  const auto limits_it = [&source](const Budget& budget) { return budget.name == source.name; };
  return (!is_always_at_work(clock) &&
          std::none_of(scenario.monitors.begin(), scenario.monitors.end(), is_screen)) ||
         source.deadline || source.complete_by ||
         std::any_of(scenario.budgets.begin(), scenario.budgets.end(), limits_it);
}

// The widest part of the obstacle's period that no request can fall in. It counts only if as many
// requests, spread evenly, would have left far less: a run that is merely short is no phase lock.
Time blind_spot(const Rhythm& own, const Rhythm& other, Time duration) {
  const std::int64_t count = duration / own.period;
  if (count < 8 || duration < other.period * 4) return {};
  const Time step = own.period % other.period;
  std::vector<Time> phases{Time{}};
  for (std::int64_t n = 1; n < std::min<std::int64_t>(count, 1 << 16); ++n)
    phases.push_back((phases.back() + step) % other.period);
  std::sort(phases.begin(), phases.end());
  Time widest = other.period - phases.back();
  for (std::size_t n = 1; n < phases.size(); ++n)
    widest = std::max(widest, phases[n] - phases[n - 1]);
  const bool was_cut_short = count > static_cast<std::int64_t>(phases.size());
  if (was_cut_short && std::adjacent_find(phases.begin(), phases.end()) == phases.end()) return {};
  return widest >= other.period / count * 4 ? widest - own.jitter - other.jitter : Time{};
}

}  // namespace

std::vector<Warning> phase_locks(const Scenario& scenario, const RunResult& result,
                                 const LatencyMeter& meter, EventStream& events) {
  const std::vector<Source> sources = scenario.sources();
  std::vector<Obstacle> obstacles = obstacles_of(scenario, sources, meter, events);
  std::stable_sort(obstacles.begin(), obstacles.end(),
                   [](const Obstacle& a, const Obstacle& b) { return a.hold > b.hold; });
  std::vector<Warning> warnings;
  std::set<std::string> locked;
  for (const Source& source : sources) {
    const SourceResult& seen = result.sources.at(source.name);
    if (!source.rhythm || !seen.latency.max || !is_of_concern(source, scenario) ||
        locked.count(source.rhythm->clock) > 0)
      continue;
    for (const Obstacle& obstacle : obstacles) {
      // Otherwise the run has met about as much as the obstacle can do.
      const Time missed = obstacle.hold + *seen.latency.min - *seen.longest_wait();
      if (missed < std::max<Time>(obstacle.hold / 5, 100us) || warnings.size() == most_warnings)
        break;
      if (obstacle.level < source.level || obstacle.rhythm.clock == source.rhythm->clock ||
          blind_spot(*source.rhythm, obstacle.rhythm, result.simulated) < obstacle.hold / 5)
        continue;
      warnings.push_back({WarningKind::phase_lock, source.name,
                          fmt::format("{0} keeps in step with {1}, so the run meets few of its "
                                      "phases, and its longest wait of {2} means little: {1} can "
                                      "hold it up for {3}. `macirq worst` tries every phase.",
                                      source.name, obstacle.name, rounded(*seen.longest_wait()),
                                      rounded(obstacle.hold))});
      locked.insert(source.rhythm->clock);
      break;
    }
  }
  return warnings;
}

std::vector<Warning> overload(const RunResult& result, const ActivityLog& log,
                              const EventStream& events) {
  const Nanoseconds end = result.simulated;
  const Nanoseconds since = log.interrupted_since().value_or(end);
  if (end - since < std::clamp<Nanoseconds>(end / 2, 20ms, 100ms)) return {};
  std::map<Name, Nanoseconds> used;
  const Nanoseconds seen =
      end - log.look_back(since, end, [&](const ActivityLog::Stretch& stretch, Nanoseconds span) {
        if (stretch.activity != log.hardware && stretch.activity != log.dispatch)
          used[stretch.activity] += span;
        return true;
      });
  const auto most = std::max_element(
      used.begin(), used.end(), [](const auto& a, const auto& b) { return a.second < b.second; });
  const std::string user = events.text(most != used.end() ? most->first : log.dispatch);
  Nanoseconds in_handlers{};
  for (const auto& [name, span] : used) in_handlers += span;
  const auto share = [seen](Nanoseconds span) {
    return 100 * static_cast<double>(span.count()) / static_cast<double>(seen.count());
  };
  std::vector<Warning> warnings = {
      {WarningKind::overload, user,
       fmt::format("interrupts have had all of the processor for the last {}. Of late, {} uses "
                   "{:.0f} % of it, and the OS's dispatching {:.0f} %.",
                   rounded(end - since), user, share(most != used.end() ? most->second : 0ns),
                   share(seen - in_handlers))}};
  for (const auto& [name, source] : result.sources) {
    if (name == user || !source.is_starved() ||
        source.oldest_pending < std::min<Nanoseconds>((end - since) / 2, 50ms) ||
        warnings.size() > most_warnings)
      continue;
    warnings.push_back(
        {WarningKind::starved, name,
         fmt::format("{} starves: it has waited {} for the processor, which {} uses.", name,
                     rounded(*source.oldest_pending), user)});
  }
  return warnings;
}

std::vector<Warning> reentries(const Outcome& outcome) {
  std::vector<Warning> warnings;
  for (const auto& [level, count] : outcome.reentries) {
    const std::string name = fmt::format("level {}", raw(level));
    warnings.push_back(
        {WarningKind::posted_write, name,
         fmt::format("{} was entered {} with no request. The write that cleared the request "
                     "was posted, and the code returned before it arrived. A NOP after that write "
                     "waits for it.",
                     name, counted(count, "time"))});
  }
  return warnings;
}

std::vector<Warning> idle_cards(const Scenario& scenario, const RunResult& result) {
  std::vector<Warning> warnings;
  for (const CardLoad& card : scenario.cards) {
    if (!card.rtl.still_clocks.empty()) {
      warnings.push_back({WarningKind::never_clocked, card.name,
                          fmt::format("{} was never clocked on {}, which its port map holds still.",
                                      card.name, fmt::join(card.rtl.still_clocks, ", "))});
    }
    if (!card.rtl.is_set() || result.sources.at(card.name).requests > 0) continue;
    warnings.push_back(
        {WarningKind::never_asked, card.name,
         fmt::format("{} never asked, so this run says nothing of its latency. {}", card.name,
                     card.rtl.can_ask ? "See to its 'setup', its clocks and the run's duration."
                                      : "Nothing in its RTL drives /NMRQ.")});
  }
  return warnings;
}

}  // namespace macirq::tb
