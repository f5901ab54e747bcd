#include "tb/search/climb.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "models/chips/hand.h"
#include "tb/bound/arrivals.h"
#include "tb/host/interruption.h"
#include "tb/runs/replies.h"

namespace macirq::tb {
namespace {

const Mark* nearest_request(const Trial& trial, std::size_t stream, Nanoseconds to) {
  const Mark* nearest = nullptr;
  for (const Mark& mark : trial.marks) {
    if (mark.kind != Mark::Kind::request || mark.stream != stream) continue;
    if (nearest == nullptr || std::chrono::abs(mark.at - to) < std::chrono::abs(nearest->at - to))
      nearest = &mark;
  }
  return nearest;
}

// A request must come this long after a mark to be too late for it.
Nanoseconds just_after(const Mark& mark) {
  return mark.at + (mark.kind == Mark::Kind::poll ? 3us : 1us);
}

}  // namespace

Climb::Climb(const Scenes& scenes, Goal goal, const Limits& limits, Seed seed)
    : scenes_(scenes),
      freedom_(scenes.freedom),
      goal_(std::move(goal)),
      own_(freedom_.stream_of(goal_.source).value_or(freedom_.tick)),
      limits_(limits),
      random_(seed, goal_.source + (goal_.measure == Measure::latency ? " latency" : " response")) {
}

bool Climb::is_done() const {
  return findings_.trials >= limits_.trials || here_.height() >= limits_.enough || is_interrupted();
}

Climb::Position Climb::visit(Phasing phasing) {
  if (is_done()) return {};
  const Nanoseconds instant = std::max<Nanoseconds>(phasing.duration - limits_.length, 1ns);
  Trial trial = results_of<Trial>({[&] { return run_trial(freedom_, phasing, goal_, instant); }}, 1)
                    .front()
                    .value_or(Trial{});
  findings_.add(trial, phasing);
  report_done(static_cast<double>(findings_.trials) / static_cast<double>(limits_.trials));
  // The peak may have turned up elsewhere, and needs room to grow there.
  if (trial.peak.span >= 0ns && trial.peak.asked + trial.peak.span < phasing.duration)
    phasing.duration = trial.peak.asked + limits_.length;
  return {std::move(phasing), std::move(trial)};
}

// A step on the level is taken too, but does not count as a gain.
bool Climb::take(Position position) {
  if (position.height() < 0ns || position.height() < here_.height()) return false;
  const bool is_gain = position.height() > here_.height() + here_.height() / 500;
  here_ = std::move(position);
  return is_gain;
}

bool Climb::attempt(const Phasing& phasing) { return take(visit(phasing)); }

Phasing Climb::moved(const Position& from, std::size_t stream, Nanoseconds by) const {
  Phasing phasing = from.phasing;
  freedom_.shift(phasing, stream, by);
  return phasing;
}

Phasing Climb::with_request_at(const Position& from, std::size_t stream, Nanoseconds at) const {
  const Mark* request = nearest_request(from.trial, stream, at);
  // A turn leaves no mark if the alarm is set for a task.
  if (stream == freedom_.timer_clock && !freedom_.scenario.timers.empty() &&
      (request == nullptr || std::chrono::abs(request->at - at) > 45ms))
    return moved(from, stream, at - scenes_.turn_of_clock(at - 40ms));
  if (request != nullptr) return moved(from, stream, at - request->at);
  Phasing phasing = from.phasing;
  if (stream != freedom_.applications) phasing.phases[stream] = scenes_.asking_at(stream, at);
  return phasing;
}

// Moving a stream changes what leads up to its mark, so it may take a second try.
Climb::Position Climb::shut_out_by(Position position, const Mark& hold) {
  Mark mark = hold;
  for (int tries = 0; tries < 2; ++tries) {
    const Nanoseconds by = position.asked() - just_after(mark);
    if (tries > 0 && std::chrono::abs(by) < 2us) break;
    Phasing phasing = position.phasing;
    Nanoseconds instant = position.asked();
    if (mark.stream == freedom_.applications && phasing.phases[mark.stream].start + by < 0ns) {
      freedom_.shift_all(phasing, -by);
      phasing.phases[mark.stream] = position.phasing.phases[mark.stream];
      instant -= by;
    } else {
      instant += freedom_.shift(phasing, mark.stream, by);
    }
    position = visit(phasing);
    if (take(position)) break;
    const auto distance = [&](const Mark& other) {
      const bool is_like = other.stream == hold.stream && other.kind == hold.kind &&
                           other.length > hold.length * 3 / 4;
      return is_like ? std::chrono::abs(other.at - instant) : unbounded;
    };
    const std::vector<Mark>& marks = position.trial.marks;
    const auto again =
        std::min_element(marks.begin(), marks.end(),
                         [&](const Mark& a, const Mark& b) { return distance(a) < distance(b); });
    if (again == marks.end() || distance(*again) == unbounded ||
        std::chrono::abs(position.asked() - instant) > 1ms)
      break;
    mark = *again;
  }
  return position;
}

// A scene that was meant for an odd stack may miss it, as the interrupts that lead up to it put the
// applications off.
Climb::Position Climb::on_odd_stack(Position position) {
  const Nanoseconds instant = position.phasing.duration - limits_.length;
  for (const Mark& mark : position.trial.marks) {
    const Nanoseconds by = instant - (mark.at + std::min<Nanoseconds>(mark.length / 4, 500us));
    const bool covers =
        mark.at < instant - 200us && mark.at + mark.length > instant + position.height() + 200us;
    if (mark.kind != Mark::Kind::odd_stack || mark.length < 100us || covers ||
        std::chrono::abs(by) > 5ms)
      continue;
    const Position other = visit(moved(position, mark.stream, by));
    return other.height() > position.height() ? other : position;
  }
  return position;
}

// Makes the tick and the retraces at the instant those at which the system's checks and all VBL
// tasks with that phase are due.
Climb::Position Climb::with_counts_due(Position position, std::int64_t phase) {
  const Scenario& scenario = freedom_.scenario;
  std::int64_t round = 480;
  for (const VblLoad& task : scenario.vbls) {
    if (const std::int64_t wider = std::lcm<std::int64_t>(round, task.every); wider < 1 << 30)
      round = wider;
  }
  const Nanoseconds instant = position.phasing.duration - limits_.length;
  const Mark* tick = nearest_request(position.trial, freedom_.tick, instant);
  if (tick == nullptr) return position;
  Phasing phasing = position.phasing;
  phasing.ticks = static_cast<std::uint32_t>((round + phase - (tick->number + 1) % round) % round);
  for (const VblLoad& task : scenario.vbls) {
    const VideoConfig* screen = scenario.screen_of(task);
    if (screen == nullptr || task.every == 1) continue;
    const std::size_t stream = freedom_.stream_of(screen->name).value();
    const Mark* retrace = nearest_request(position.trial, stream, instant);
    if (retrace == nullptr) continue;
    const Nanoseconds start =
        position.phasing.phases[stream].start +
        freedom_.streams[stream].period.value() * (retrace->number - tick->number);
    if (start >= 0ns) {
      phasing.phases[stream].start = start;
    } else if (stream == own_) {
      phasing.ticks =
          static_cast<std::uint32_t>((round + phase - (retrace->number + 1) % round) % round);
    }
  }
  return phasing.ticks == position.phasing.ticks &&
                 phasing.phases[own_].start == position.phasing.phases[own_].start
             ? position
             : visit(phasing);
}

// For a handler, what is to hold it up must come before the poll that finds it.
Nanoseconds Climb::last_chance() const {
  Nanoseconds last = here_.ended();
  for (const Mark& mark : here_.trial.marks) {
    const bool is_its_poll = goal_.measure == Measure::latency && mark.kind == Mark::Kind::poll &&
                             mark.stream == own_ && freedom_.streams[own_].name == goal_.source &&
                             mark.at > here_.asked() && mark.at < here_.ended();
    if (is_its_poll) last = mark.at;
  }
  return last - 2us;
}

// Brings the first request that came too late for `time` to that time.
void Climb::pull_in(std::size_t stream, Nanoseconds time) {
  std::optional<Nanoseconds> last;
  std::optional<Nanoseconds> next;
  for (const Mark& mark : here_.trial.marks) {
    if (mark.kind == Mark::Kind::request && mark.stream == stream && !next)
      (mark.at > time ? next : last) = mark.at;
  }
  const std::optional<Nanoseconds> period = freedom_.streams[stream].period;
  if (!next && last && period) next = *last + *period;  // the run ended before it
  // It is worth a try only if the request before it is then still near.
  if (last && next && *last + (time - *next) > here_.asked() - here_.height() * 5)
    attempt(moved(here_, stream, time - *next));
}

void Climb::place(std::size_t stream) {
  const Stream& one = freedom_.streams[stream];
  if (stream != freedom_.applications) {
    // The move may change what comes before, so that the end comes sooner.
    if (!attempt(with_request_at(here_, stream, last_chance())) && here_.height() > 2ms)
      attempt(with_request_at(here_, stream, last_chance() - here_.height() / 4));
    pull_in(stream, last_chance());
    const Mark* first = nearest_request(here_.trial, stream, here_.asked());
    if (one.apply && (first == nullptr || std::chrono::abs(first->at - here_.asked()) > 5us)) {
      Phasing phasing = here_.phasing;
      phasing.phases[stream] = scenes_.asking_at(stream, here_.asked() + 1us);
      phasing.phases[stream].replay_from = here_.phasing.phases[stream].replay_from;
      attempt(phasing);
      pull_in(stream, here_.ended() - 1us);
    }
  }
  if (!one.capture) return;
  const Arrivals arrivals(one.capture);
  const std::int64_t most = std::min<std::int64_t>(arrivals.within(here_.height()) + 1,
                                                   static_cast<std::int64_t>(one.capture->size()));
  for (std::int64_t count = most; count >= 2; count = std::min(count - 1, count * 2 / 3 + 1)) {
    Phasing phasing = here_.phasing;
    phasing.phases[stream] = scenes_.asking_at(
        stream, stream == own_ ? phasing.phases[stream].start : here_.asked() + 1us);
    phasing.phases[stream].replay_from = (*one.capture)[arrivals.densest(count)];
    attempt(phasing);
  }
}

// If it adds nothing to the wait as it is, and holds for longer than the request has to wait for
// the first poll.
void Climb::try_as_blocker(std::size_t stream) {
  std::optional<Mark> longest;
  Nanoseconds first_poll = here_.ended();
  for (const Mark& mark : here_.trial.marks) {
    if (mark.kind != Mark::Kind::poll) continue;
    if (mark.at > here_.asked()) first_poll = std::min(first_poll, mark.at);
    if (mark.stream != stream) continue;
    if (mark.at + mark.length > here_.asked() && mark.at < here_.ended()) return;
    if (!longest || mark.length > longest->length) longest = mark;
  }
  if (longest && longest->length > first_poll - here_.asked()) shut_out_by(here_, *longest);
}

// The request gains all that it comes sooner, until it is in time for what shut it out.
void Climb::ask_sooner() {
  for (Nanoseconds step = std::min<Nanoseconds>(here_.height() / 4, 32us);
       step > std::max<Nanoseconds>(here_.height() / 400, 40ns); step /= 2) {
    const Nanoseconds before = here_.height();
    while (attempt(moved(here_, own_, -step)) && here_.height() > before + step * 8) step *= 2;
  }
}

void Climb::improve() {
  for (Nanoseconds before{-1}; here_.height() > before + before / 200 && !is_done();) {
    const bool is_first = std::exchange(before, here_.height()) < 0ns;
    for (std::size_t stream = 0; stream < freedom_.streams.size() && !is_done(); ++stream) {
      if (stream != own_ || freedom_.streams[stream].capture) place(stream);
      if (stream != own_ && is_first) try_as_blocker(stream);
    }
    take(with_counts_due(here_, 0));
    ask_sooner();
  }
}

// Whether a stream is served ahead of the goal even when it asks later, and so need not come first.
// But slots are served in rounds, and one may be in two of them.
bool Climb::gets_in_anyway(std::size_t stream, const Position& position) const {
  const auto is_served = [&](const Mark& mark) {
    return mark.stream == stream && mark.kind == Mark::Kind::poll && mark.at > position.asked() &&
           mark.at < position.ended();
  };
  const auto is_at_level_2 = [this](const Source& source) {
    return source.name == goal_.source && source.level > Level{1};
  };
  const std::vector<Source> sources = freedom_.scenario.sources();
  return std::none_of(sources.begin(), sources.end(), is_at_level_2) &&
         std::any_of(position.trial.marks.begin(), position.trial.marks.end(), is_served);
}

void Climb::from_scenes() {
  std::set<std::int64_t> phases = {0};
  bool counts_matter = false;
  for (const VblLoad& task : freedom_.scenario.vbls) {
    if (task.name == goal_.source) phases = {task.phase};
    counts_matter |= task.every > 1;
  }
  std::vector<Position> starts;
  std::uint32_t ticks = 0;
  for (auto& [scene, blocker] : scenes_.for_goal(goal_, limits_.length)) {
    if (blocker && !starts.empty() && gets_in_anyway(*blocker, starts.front())) continue;
    if (findings_.trials > limits_.trials / 2) break;
    scene.ticks = ticks;
    Position start = on_odd_stack(visit(scene));
    if (counts_matter) start = with_counts_due(std::move(start), *phases.begin());
    ticks = start.phasing.ticks;
    starts.push_back(std::move(start));
  }
  std::stable_sort(starts.begin(), starts.end(),
                   [](const Position& a, const Position& b) { return a.height() > b.height(); });
  // An odd stack pays only once all else is in place, so the best scene on one has its turn too.
  const auto is_odd = [](const Position& position) {
    return std::any_of(position.trial.marks.begin(), position.trial.marks.end(),
                       [&position](const Mark& mark) {
                         return mark.kind == Mark::Kind::odd_stack && mark.at < position.asked() &&
                                mark.at + mark.length > position.ended();
                       });
  };
  const auto odd = std::find_if(starts.begin(), starts.end(), is_odd);
  if (odd != starts.end()) std::rotate(starts.begin(), odd, odd + 1);
  starts.resize(std::min<std::size_t>(starts.size(), odd != starts.end() ? 3 : 2));
  for (const Position& start : starts) {
    if (start.height() < 0ns || is_done()) continue;
    here_ = start;
    improve();
  }
}

void Climb::from(const Phasing& phasing) {
  attempt(phasing);
  if (here_.height() < 0ns) return;
  improve();
  const auto patience =
      static_cast<std::int64_t>(std::min<std::size_t>(freedom_.streams.size(), 16)) *
      (here_.height() * 11 / 10 < limits_.enough ? 10 : 5);
  for (std::int64_t gained_at = findings_.trials;
       !is_done() && findings_.trials < gained_at + patience;) {
    const Nanoseconds before = here_.height();
    wander();
    if (here_.height() > before + before / 500) gained_at = findings_.trials;
  }
}

void Climb::wander() {
  Position next = visit(random_move());
  if (take(next)) return ask_sooner();
  if (next.height() < 0ns || random_.between(0, 2) > 0) return;
  // It may have made a longer hold than any before, which the request has missed.
  std::vector<Mark> holds;
  std::copy_if(
      next.trial.marks.begin(), next.trial.marks.end(), std::back_inserter(holds),
      [this](const Mark& mark) { return mark.kind != Mark::Kind::request && mark.stream != own_; });
  if (holds.empty()) return;
  const Mark one = any_of(holds);
  const Mark other = any_of(holds);
  const Nanoseconds before = here_.height();
  shut_out_by(std::move(next), one.length > other.length ? one : other);
  if (here_.height() > before) ask_sooner();
}

// Evenly spread over the powers of ten, and either way.
Nanoseconds Climb::random_span(Nanoseconds longest) {
  Nanoseconds span = std::max<Nanoseconds>(longest, 400ns);
  for (std::int64_t halvings = random_.between(0, 9); halvings > 0 && span > 400ns; --halvings)
    span /= 2;
  return Nanoseconds{random_.between(-span.count(), span.count())};
}

Phasing Climb::random_move() {
  const auto stream = static_cast<std::size_t>(
      random_.between(0, static_cast<std::int64_t>(freedom_.streams.size()) - 1));
  const Stream& one = freedom_.streams[stream];
  const Nanoseconds period = one.period.value_or(here_.height());
  Phasing phasing = here_.phasing;
  Phase& phase = phasing.phases[stream];
  switch (random_.between(0, 9)) {
    case 0:
    case 1:
    case 2:
      if (here_.trial.marks.empty()) break;
      return with_request_at(
          here_, stream, any_of(here_.trial.marks).at + Nanoseconds{random_.between(-3000, 3000)});
    case 3:
      return with_request_at(here_, stream,
                             here_.asked() + Nanoseconds{random_.between(-here_.height().count(),
                                                                         here_.height().count())});
    case 4:  // more or fewer requests lead up to the instant
      if (!one.apply || !one.period) break;
      if (!phase.lateness.empty())
        phase.lateness.insert(phase.lateness.begin(), phase.lateness.front());
      freedom_.shift(phasing, stream, random_.between(0, 3) > 0 ? -period : period);
      return phasing;
    case 5:
      if (one.jitter == 0ns) break;
      phase.lateness.resize(std::max<std::size_t>(phase.lateness.size(), 1) +
                                static_cast<std::size_t>(random_.between(0, 1)),
                            phase.lateness.empty() ? 0ns : phase.lateness.back());
      phase.lateness[phase.lateness.size() - 1 -
                     static_cast<std::size_t>(random_.between(
                         0, std::min<std::int64_t>(
                                static_cast<std::int64_t>(phase.lateness.size()) - 1, 3)))] =
          std::clamp(Nanoseconds{random_.between(-one.jitter.count(), 2 * one.jitter.count())}, 0ns,
                     one.jitter);
      return phasing;
    case 6:
      if (stream == freedom_.mouse) {
        const auto speed = [this] {
          return static_cast<int>(random_.between(Hand::top_speed / 2, Hand::top_speed));
        };
        phasing.path = freedom_.scenario.machine.model->has_adb()
                           ? freedom_.path_to(static_cast<int>(random_.between(-16, 15)))
                           : std::vector{to_bits(Point::at(speed(), speed()))};
        return phasing;
      }
      if (stream != freedom_.tick)
        return moved(here_, stream,
                     freedom_.streams[own_].period.value_or(period) * random_.between(-2, 2) + 1ns);
      phasing.ticks += static_cast<std::uint32_t>(random_.between(phasing.ticks > 0 ? -1 : 0, 2));
      return phasing;
    case 7:
      return moved(here_, stream,
                   Nanoseconds{random_.between(-period.count(), period.count()) / 2});
    default: break;
  }
  return moved(here_, stream, random_span(std::min(period, here_.height() * 2)));
}

}  // namespace macirq::tb
