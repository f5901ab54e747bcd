#include "tb/search/scenes.h"

#include <algorithm>
#include <set>

#include "sw/managers/timer_clock.h"
#include "tb/runs/replies.h"

namespace macirq::tb {
namespace {

// Time enough for the cursor to reach its place, and about when the Time Manager's clock turns.
constexpr Nanoseconds usual_instant = 70ms;
constexpr std::size_t most_solos = 40;

Nanoseconds last_launch_or_exit(const Scenario& scenario) {
  Time last{};
  for (const AppLoad& app : scenario.apps)
    last = std::max({last, app.launch, app.quit.value_or(Time{})});
  return std::chrono::ceil<Nanoseconds>(std::min(last, scenario.duration));
}

Solo solo_from(const Trial& trial, const Freedom& freedom, std::size_t number) {
  const Stream& stream = freedom.streams[number];
  const bool is_placed = stream.apply && number != freedom.applications;
  const Nanoseconds origin = is_placed ? usual_instant : 0ns;
  Solo solo;
  for (const Mark& mark : trial.marks) {
    if (mark.stream != number || mark.kind != Mark::Kind::request ||
        mark.at < usual_instant - 100us)
      continue;
    if (solo.requests.empty() ||
        mark.at - origin < solo.requests.front() + stream.period.value_or(0ns) / 2)
      solo.requests.push_back(mark.at - origin);
  }
  for (const Mark::Kind kind : {Mark::Kind::poll, Mark::Kind::closing, Mark::Kind::turn}) {
    std::optional<Mark> longest;
    for (const Mark& mark : trial.marks) {
      const bool follows = solo.requests.empty() || mark.at - origin >= solo.requests.front();
      if (mark.stream == number && mark.kind == kind && follows &&
          (!longest || mark.length > longest->length + 1us))
        longest = mark;
    }
    if (!longest) continue;
    longest->at -= origin;
    solo.holds.push_back(*longest);
  }
  for (const Mark& mark : trial.marks) {
    if (mark.stream == number && mark.kind == Mark::Kind::odd_stack && mark.length > 100us)
      solo.odd_stack = mark;
  }
  // Each of the applications' finds other tasks in the queues.
  for (const Mark& mark : trial.marks) {
    const auto is_like = [&mark](const Mark& hold) {
      return hold.kind == mark.kind && hold.length / 2us == mark.length / 2us;
    };
    if (number == freedom.applications && mark.stream == number &&
        mark.kind == Mark::Kind::closing &&
        std::none_of(solo.holds.begin(), solo.holds.end(), is_like))
      solo.holds.push_back(mark);
  }
  // A masked section holds from its very beginning.
  if (solo.holds.empty() && !solo.requests.empty())
    solo.holds.push_back({Mark::Kind::closing, number, solo.requests.front() + 1us});
  return solo;
}

}  // namespace

Scenes::Scenes(const Freedom& its_freedom, int cursor_offset, unsigned jobs)
    : freedom(its_freedom), cursor_offset_(cursor_offset), solos_(freedom.streams.size()) {
  std::vector<std::function<Trial()>> runs;
  for (std::size_t stream = 0; stream < std::min(solos_.size(), most_solos); ++stream)
    runs.emplace_back([this, stream] {
      return run_trial(freedom, alone(stream, usual_instant), {}, usual_instant);
    });
  const auto trials = results_of(runs, jobs, "surveying");
  for (std::size_t stream = 0; stream < trials.size(); ++stream)
    solos_[stream] = solo_from(trials[stream].value_or(Trial{}), freedom, stream);
}

// What cannot be put off until after the run is put half a period away.
Phasing Scenes::alone(std::size_t stream, Nanoseconds at) const {
  Phasing phasing{
      {}, freedom.path_to(cursor_offset_), 0, freedom.scenario.machine.seed, at + 100ms};
  if (stream == freedom.applications)
    phasing.duration += last_launch_or_exit(freedom.scenario) + 200ms;
  for (std::size_t n = 0; n < solos_.size(); ++n) {
    const Stream& one = freedom.streams[n];
    const bool is_needed = n == freedom.mouse && freedom.streams[stream].name == "video";
    if (n == freedom.applications) {
      phasing.phases.emplace_back();
    } else if (n == stream) {
      phasing.phases.push_back(freedom.aimed(n, at, 0));
    } else {
      phasing.phases.push_back(freedom.aimed(n,
                                             one.latest || is_needed
                                                 ? at - one.period.value_or(0ns) / 2
                                                 : phasing.duration + one.jitter,
                                             one.warm_up * is_needed));
    }
  }
  return phasing;
}

Phase Scenes::asking_at(std::size_t stream, Nanoseconds at) const {
  const std::vector<Nanoseconds>& requests = solos_[stream].requests;
  return freedom.aimed(stream, at - (requests.empty() ? 0ns : requests.front()),
                       freedom.streams[stream].warm_up);
}

Nanoseconds Scenes::turn_of_clock(Nanoseconds not_before) const {
  const std::vector<Nanoseconds>& seen = solos_[freedom.timer_clock].requests;
  if (seen.empty()) return not_before;
  const Clock counts(freedom.scenario.machine.via_clock);
  const Clocks wait = counts.next_edge(std::max(not_before - seen.front(), 0ns));
  return seen.front() +
         std::chrono::round<Nanoseconds>(counts.edge(round_up(wait, sw::TimerClock::turn)));
}

// Puts the applications off until a moment of theirs is at a turn of the clock.
Scenes::Setting Scenes::meeting(Nanoseconds moment, Nanoseconds not_before) const {
  const Nanoseconds instant = turn_of_clock(std::max(moment, not_before));
  return {instant, instant - moment};
}

Phasing Scenes::all_at(const Setting& setting, Nanoseconds length) const {
  const Nanoseconds instant = setting.instant;
  Phasing phasing{
      {}, freedom.path_to(cursor_offset_), 0, freedom.scenario.machine.seed, instant + length};
  for (std::size_t n = 0; n < solos_.size(); ++n)
    phasing.phases.push_back(n == freedom.applications ? Phase{setting.launch_delay}
                                                       : asking_at(n, instant));
  // A section that is not to shut the goal out must not come first.
  for (const MaskLoad& mask : freedom.scenario.masks)
    freedom.shift(phasing, freedom.stream_of(mask.name).value(), 50us);
  return phasing;
}

// The Time Manager's clock cannot be moved, so the instant is one of its turns. Tasks of
// applications are there only once those have been launched.
std::vector<Scenes::Setting> Scenes::settings_for(std::size_t own) const {
  if (!freedom.streams[own].apply && !solos_[own].requests.empty())
    return {{solos_[own].requests.front()}};
  const Scenario& scenario = freedom.scenario;
  const Nanoseconds cursor_arrives =
      std::chrono::ceil<Nanoseconds>(scenario.machine.mouse.poll * 4) * freedom.mouse.has_value();
  std::set<Nanoseconds> instants = {turn_of_clock(std::max(usual_instant, cursor_arrives + 20ms))};
  for (const AppLoad& app : scenario.apps) {
    if (instants.size() < 3 && app.launch < scenario.duration)
      instants.insert(std::max(*instants.begin(),
                               turn_of_clock(std::chrono::ceil<Nanoseconds>(app.launch) + 40ms)));
  }
  std::vector<Setting> settings;
  if (const std::optional<Mark> odd =
          freedom.applications ? solos_[*freedom.applications].odd_stack : std::nullopt)
    settings.push_back(meeting(odd->at + odd->length / 4, *instants.begin()));
  for (const Nanoseconds instant : instants) settings.push_back({instant});
  return settings;
}

std::vector<Scene> Scenes::for_goal(const Goal& goal, Nanoseconds length) const {
  const std::size_t own = freedom.stream_of(goal.source).value_or(freedom.tick);
  const std::vector<Setting> settings = settings_for(own);
  // The last request of a burst waits longest, and the last byte of a packet takes longest.
  const std::vector<Nanoseconds>& requests = solos_[own].requests;
  const Nanoseconds to_last =
      own == freedom.mouse && goal.measure == Measure::response && !requests.empty()
          ? requests.back() - requests.front()
          : 0ns;
  std::vector<Scene> scenes;
  std::optional<std::size_t> blocker;
  const auto add = [&](const Setting& setting) -> Phasing& {
    Phasing& scene = scenes.emplace_back(Scene{all_at(setting, length), blocker}).phasing;
    if (freedom.streams[own].apply) freedom.shift(scene, own, -to_last - 1us);
    return scene;
  };
  for (const Setting& setting : settings) add(setting);
  for (std::size_t stream = 0; stream < solos_.size(); ++stream) {
    for (const Mark& hold : solos_[stream].holds) {
      const Nanoseconds just_before = hold.at + (hold.kind == Mark::Kind::poll ? 4us : 2us);
      if (stream == own) continue;
      blocker = stream;
      if (stream == freedom.applications) {
        add(meeting(just_before, usual_instant));
        continue;
      }
      // The first setting may have an odd stack, and a source may be missing from it.
      for (std::size_t n = 0; n < std::min<std::size_t>(settings.size(), 2); ++n) {
        const auto [instant, launch_delay] = settings[n];
        if (freedom.streams[stream].apply) {
          add(settings[n]).phases[stream] =
              freedom.aimed(stream, instant - just_before, freedom.streams[stream].warm_up);
        } else if (stream == freedom.timer_clock && freedom.streams[own].apply &&
                   !solos_[stream].requests.empty()) {
          add({instant + just_before - solos_[stream].requests.front(), launch_delay});
        } else if (n == 0 && freedom.streams[own].apply) {
          add({just_before});
        }
      }
    }
  }
  return scenes;
}

Phasing Scenes::by_chance(Random& random, Nanoseconds duration) const {
  Phasing phasing{{},
                  {},
                  static_cast<std::uint32_t>(random.between(0, 100'000)),
                  static_cast<Seed>(random.between(0, 1'000'000)),
                  duration};
  for (const Stream& stream : freedom.streams) {
    const Nanoseconds span = std::min(stream.period.value_or(20ms), duration);
    phasing.phases.push_back({Nanoseconds{random.between(0, span.count() - 1)}});
  }
  return phasing;
}

}  // namespace macirq::tb
