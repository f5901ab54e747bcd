#include "tb/search/search.h"

#include <algorithm>

#include "tb/bound/arrivals.h"
#include "tb/runs/replies.h"
#include "tb/search/climb.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// Every trial counts for all sources, so of very many it is enough to aim at some.
constexpr std::size_t most_goals = 64;
constexpr int most_rounds = 4;
constexpr Nanoseconds short_run = 500ms;

class Search {
 public:
  Search(const Freedom& freedom, Findings found, const Named<SourceBounds>& bounds,
         int cursor_offset, unsigned jobs)
      : scenes_(freedom, cursor_offset, jobs),
        bounds_(bounds),
        jobs_(jobs),
        found_(std::move(found)) {}

  Findings run(const std::vector<std::string>& wanted) {
    leave_to_chance();
    for (const std::string& source : wanted) {
      for (const Measure measure : {Measure::latency, Measure::response}) {
        if (goals_.size() < most_goals && !is_starved({source, measure}))
          goals_.push_back({source, measure});
      }
    }
    const auto streams =
        static_cast<std::int64_t>(std::min<std::size_t>(scenes_.freedom.streams.size(), 16));
    // Most responses are longest in much the same scene as the latency.
    const std::vector<Goal> first = goals_where([this](const Goal& goal) {
      return goal.measure == Measure::latency ||
             found_for(goal) > found_for({goal.source, Measure::latency}) * 5 / 4;
    });
    climb("searching", first, 1, 25 * streams,
          [](Climb& climb, const Goal& /*goal*/) { climb.from_scenes(); });
    // What holds up a card's handler adds nothing to its deferred task's wait, but leads up to it.
    climb("searching further", deferred_goals(), 1, 25 * streams,
          [this](Climb& climb, const Goal& goal) {
            const std::string& card =
                scenes_.freedom.streams[scenes_.freedom.stream_of(goal.source).value_or(0)].name;
            if (const auto best = best_scene({card, Measure::response})) climb.from(*best);
          });
    // With few goals, each has several climbs, which go different ways. A goal goes on for as long
    // as its own climbs or the others' gain on it.
    const std::size_t each = std::max<std::size_t>(6 / std::max<std::size_t>(goals_.size(), 1), 1);
    std::vector<Goal> gaining = goals_;
    for (int round = 1; round <= most_rounds; ++round) {
      const Findings before = in_scenes_;
      climb("refining, round " + std::to_string(round), gaining, each, 30 * streams,
            [this](Climb& climb, const Goal& goal) {
              if (const auto best = best_scene(goal)) climb.from(*best);
            });
      gaining = goals_where([&](const Goal& goal) {
        return found_in(in_scenes_, goal) > found_in(before, goal) * 201 / 200;
      });
    }
    if (is_quick()) borrow_scenes(30 * streams);
    if (is_quick()) finish_off();
    try_again(30 * streams);
    see_to_the_end();
    return found_;
  }

 private:
  // RTL and 68k code are far slower to simulate.
  bool is_quick() const { return why_unknowable(scenes_.freedom.scenario).empty(); }

  std::optional<Nanoseconds> bound_of(const Goal& goal) const {
    const SourceBounds* bounds = bounds_.find(goal.source);
    if (bounds == nullptr) return std::nullopt;
    return (goal.measure == Measure::latency ? bounds->latency : bounds->response).span;
  }

  Nanoseconds found_for(const Goal& goal) const { return found_in(found_, goal); }

  static Nanoseconds found_in(const Findings& findings, const Goal& goal) {
    const SourceFindings* source = findings.sources.find(goal.source);
    return Nanoseconds{source != nullptr ? source->of(goal.measure).most : -1};
  }

  // Its wait grows with the run, so there is no worst to look for.
  bool is_starved(const Goal& goal) const {
    return !bound_of(goal) &&
           found_in(by_chance_, goal) > std::max<Nanoseconds>(longest_work() * 3, 100ms);
  }

  // In the foreground. The run as it was given may have held none of it.
  Nanoseconds longest_work() const {
    const Scenario& scenario = scenes_.freedom.scenario;
    Time longest{};
    for (const MaskLoad& mask : scenario.masks)
      longest = std::max(longest, scenario.roughly(mask.length));
    for (const AppLoad& app : scenario.apps)
      longest = std::max(longest, scenario.roughly(app.work));
    return std::chrono::ceil<Nanoseconds>(std::min<Time>(longest, 10s));
  }

  // A climb may be stuck behind the wrong blocker. So a source that is far from its bound also
  // tries the scene of the one with the next longer wait, and asks at the same moment.
  void borrow_scenes(std::int64_t trials) {
    const auto lender_for = [this](const Goal& goal) {
      std::optional<Goal> lender;
      for (const Goal& other : goals_) {
        const Nanoseconds wait = found_for(other);
        if (other.measure == Measure::latency && wait > found_for(goal) &&
            wait < (lender ? found_for(*lender) : found_for(goal) * 3 / 2) && best_scene(other))
          lender = other;
      }
      return lender;
    };
    const auto is_in_need = [&](const Goal& goal) {
      return goal.measure == Measure::latency && lender_for(goal) &&
             found_for(goal) < bound_of(goal).value_or(0ns) * 93 / 100;
    };
    climb("borrowing", goals_where(is_in_need), 1, trials, [&](Climb& climb, const Goal& goal) {
      const Goal lender = lender_for(goal).value();
      Phasing phasing = best_scene(lender).value();
      const std::optional<std::size_t> own = scenes_.freedom.stream_of(goal.source);
      const std::optional<std::size_t> its = scenes_.freedom.stream_of(lender.source);
      if (!own || !its || own == its || !scenes_.freedom.streams[*own].apply) return;
      phasing.phases[*own] =
          scenes_.asking_at(*own, in_scenes_.sources.at(lender.source).of(Measure::latency).asked);
      climb.from(phasing);
    });
  }

  // These gain a few parts in a hundred at most.
  void finish_off() {
    is_polishing_ = true;
    climb("polishing", goals_, 1, 29, [this](Climb& climb, const Goal& goal) {
      if (const auto best = best_scene(goal)) climb.polish(*best);
    });
    is_polishing_ = false;
    const auto is_near = [this](const Goal& goal) {
      return found_in(by_chance_, goal) * 5 > found_for(goal) * 4 &&
             found_for(goal) * 10 < bound_of(goal).value_or(unbounded / 9) * 9;
    };
    climb("following up", goals_where(is_near), 1, 40, [this](Climb& climb, const Goal& goal) {
      if (const auto best = best_of(by_chance_, goal)) climb.follow_up(*best);
    });
    if (!shares_ram(scenes_.freedom.scenario.machine.video.hardware)) return;
    // The shorter a wait, the more of it one fetch is.
    const auto shorter_than = [this](Nanoseconds limit) {
      return goals_where([&](const Goal& goal) { return found_for(goal) < limit; });
    };
    climb("aiming", shorter_than(60us), 1, 300,
          [](Climb& climb, const Goal& /*goal*/) { climb.from_every_scene(); });
    climb("moving the beam", shorter_than(400us), 1, 80, [this](Climb& climb, const Goal& goal) {
      if (const auto best = best_scene(goal)) climb.try_other_beams(*best);
    });
  }

  // If plain runs have come close and the bound has not, more of them might do better.
  void try_again(std::int64_t trials) {
    const auto is_in_doubt = [this](const Goal& goal) {
      return goal.measure == Measure::latency &&
             found_in(by_chance_, goal) > found_for(goal) * 9 / 10 &&
             found_for(goal) < bound_of(goal).value_or(0ns) * 93 / 100;
    };
    climb("trying again", goals_where(is_in_doubt), 6, trials,
          [this](Climb& climb, const Goal& goal) {
            if (const auto best = best_scene(goal)) climb.from(*best);
          });
  }

  std::vector<Goal> goals_where(const std::function<bool(const Goal&)>& holds) const {
    std::vector<Goal> some;
    std::copy_if(goals_.begin(), goals_.end(), std::back_inserter(some), holds);
    return some;
  }

  // A run may have ended during its longest wait, and a witness should show that whole.
  void see_to_the_end() {
    for (int round = 0; round < 4; ++round) {
      std::map<std::size_t, Nanoseconds> more;  // by phasing
      for (const auto& [name, source] : found_.sources) {
        for (const Measure measure : {Measure::latency, Measure::response}) {
          const Finding& found = source.of(measure);
          const Goal goal{name, measure};
          if (found.most >= 0 && !is_starved(goal) &&
              found.asked + found.most * 1ns >= duration_of(found_.phasings[found.phasing]))
            more[found.phasing] = std::max(more[found.phasing], limits_for(goal, 0).length);
        }
      }
      std::vector<Phasing> longer;
      for (const auto& [phasing, span] : more)
        longer.emplace_back(found_.phasings[phasing]).duration =
            duration_of(found_.phasings[phasing]) + span;
      run_all(longer);
    }
  }

  Nanoseconds duration_of(const Phasing& phasing) const {
    return phasing.duration > 0ns
               ? phasing.duration
               : std::chrono::ceil<Nanoseconds>(scenes_.freedom.scenario.duration);
  }

  void run_all(const std::vector<Phasing>& phasings) {
    std::vector<std::function<Trial()>> runs;
    runs.reserve(phasings.size());
    for (const Phasing& phasing : phasings)
      runs.emplace_back([&] { return run_trial(scenes_.freedom, phasing, {}); });
    const auto trials = results_of(runs, jobs_);
    for (std::size_t n = 0; n < trials.size(); ++n) {
      found_.add(trials[n].value_or(Trial{}), phasings[n]);
      if (!phasings[n].phases.empty() && phasings[n].duration <= short_run)
        in_scenes_.add(trials[n].value_or(Trial{}), phasings[n]);
    }
  }

  Climb::Limits limits_for(const Goal& goal, std::int64_t trials) const {
    const std::optional<Nanoseconds> bound = bound_of(goal);
    const Nanoseconds room =
        std::max(found_in(bound ? found_ : by_chance_, goal), longest_work()) * 3 + 40ms;
    if (!bound) return {room, unbounded, trials};
    return {std::min(*bound + 1ms, room), is_polishing_ ? *bound : *bound - *bound / 60, trials};
  }

  std::vector<Goal> deferred_goals() const {
    return goals_where([this](const Goal& goal) {
      return goal.measure == Measure::latency && ends_with(goal.source, ".deferred") &&
             !scenes_.freedom.scenario.masks.empty();
    });
  }

  std::optional<Phasing> best_scene(const Goal& goal) const { return best_of(in_scenes_, goal); }

  std::optional<Phasing> best_of(const Findings& findings, const Goal& goal) const {
    const SourceFindings* source = findings.sources.find(goal.source);
    if (source == nullptr || source->of(goal.measure).most < 0) return std::nullopt;
    const Finding& finding = source->of(goal.measure);
    Phasing phasing = findings.phasings[finding.phasing];
    if (phasing.phases.empty()) return std::nullopt;  // the scenario as it was given
    phasing.duration = finding.asked + limits_for(goal, 0).length;
    return phasing;
  }

  // Plain runs find what no critical instant was built for.
  void leave_to_chance() {
    Random random(Seed{}, "chance");
    std::vector<Phasing> phasings(is_quick() ? 128 : 12);
    for (std::size_t n = 0; n < phasings.size(); ++n)
      phasings[n] = scenes_.by_chance(random, n % 16 == 0 || !is_quick()
                                                  ? std::min<Nanoseconds>(duration_of({}), 3s)
                                                  : short_run);
    run_all(phasings);
    by_chance_ = found_;
  }

  void climb(const std::string& doing, const std::vector<Goal>& goals, std::size_t each,
             std::int64_t trials, const std::function<void(Climb&, const Goal&)>& work) {
    std::vector<std::function<Findings()>> climbs;
    for (const Goal& goal : goals) {
      const Climb::Limits limits = limits_for(goal, trials);
      for (std::size_t n = 0; n < each && found_for(goal) < limits.enough; ++n) {
        climbs.emplace_back([&, limits, seed = Seed{next_seed_++}] {
          Climb climb(scenes_, goal, limits, seed);
          work(climb, goal);
          return climb.findings();
        });
      }
    }
    for (const std::optional<Findings>& one : results_of(climbs, jobs_, doing)) {
      if (!one) continue;
      found_.add(*one);
      in_scenes_.add(*one);
    }
  }

  Scenes scenes_;
  const Named<SourceBounds>& bounds_;
  unsigned jobs_;
  std::vector<Goal> goals_;
  Findings found_;
  Findings by_chance_;
  Findings in_scenes_;  // those of short runs alone, which are cheap to go on from
  std::uint32_t next_seed_ = 0;
  bool is_polishing_ = false;
};

}  // namespace

Findings search(const Freedom& freedom, Findings found, const std::vector<std::string>& wanted,
                const Named<SourceBounds>& bounds, int cursor_offset, unsigned jobs) {
  return Search(freedom, std::move(found), bounds, cursor_offset, jobs).run(wanted);
}

}  // namespace macirq::tb
