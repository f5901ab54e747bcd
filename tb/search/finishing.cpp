// The part of Climb that looks for the last few parts in a hundred.
#include <algorithm>

#include "tb/search/climb.h"

namespace macirq::tb {
namespace {

const Mark* nearest_closing(const Trial& trial, Nanoseconds to) {
  const Mark* nearest = nullptr;
  for (const Mark& mark : trial.marks) {
    if (mark.kind != Mark::Kind::closing) continue;
    if (nearest == nullptr || std::chrono::abs(mark.at - to) < std::chrono::abs(nearest->at - to))
      nearest = &mark;
  }
  return nearest;
}

}  // namespace

// The tick keeps to power-on, as the VIA's clock, NuBus's and the beam do. So moving it a little
// moves all those against the other streams.
void Climb::polish(const Phasing& phasing) {
  constexpr std::int64_t halvings = 8;
  attempt(phasing);
  if (here_.height() < 0ns) return;
  const Clock clock(freedom_.scenario.machine.cpu_clock);
  const Position start = here_;
  for (Clocks by = 1_clk; !is_done() && findings_.trials < limits_.trials - halvings; by += 1_clk)
    attempt(moved(start, freedom_.tick, std::chrono::ceil<Nanoseconds>(clock.edge(by))));
  for (Nanoseconds step{1 << (halvings - 1)}; step > 0ns; step /= 2)
    attempt(moved(here_, own_, -step));
}

void Climb::follow_up(const Phasing& phasing) {
  attempt(phasing);
  if (here_.height() < 0ns) return;
  ask_sooner();
  improve();
}

// Where video shares the RAM, the Time Manager's clock may turn some way from where it was seen.
void Climb::from_every_scene() {
  constexpr Nanoseconds stray = 3ms;
  for (auto& [scene, blocker] : scenes_.for_goal(goal_, limits_.length)) {
    if (!blocker || is_done()) continue;
    const Nanoseconds asked = scene.duration - limits_.length - 1us;
    scene.duration += stray;
    const Position start{scene, visit(scene).trial};
    here_ = {};
    for (const Mark& mark : start.trial.marks) {
      if (mark.stream == *blocker && mark.kind == Mark::Kind::closing &&
          std::chrono::abs(mark.at - asked) < stray)
        attempt(moved(start, own_, mark.at - asked));
    }
    if (here_.height() < 0ns) continue;
    ask_sooner();
    move_the_beam(findings_.trials + 12);
  }
}

void Climb::try_other_beams(const Phasing& phasing) {
  attempt(phasing);
  if (here_.height() < 0ns) return;
  move_the_beam(limits_.trials);
}

// Start-up's length hangs on the beam too, and so does the place of what shuts the request out.
void Climb::move_the_beam(std::int64_t until_trial) {
  for (std::int64_t n = 0; !is_done() && findings_.trials < until_trial; ++n) {
    const Mark* near = nearest_closing(here_.trial, here_.asked());
    const Mark hold = near != nullptr ? *near : Mark{Mark::Kind::closing, freedom_.tick};
    const Position next = visit(moved(
        here_, freedom_.tick, Nanoseconds{random_.between(1, n % 2 == 0 ? 15'000'000 : 50'000)}));
    if (take(next) || hold.stream == freedom_.tick) continue;
    for (const Mark& again : next.trial.marks) {
      if (again.kind == hold.kind && again.stream == hold.stream && again.length >= hold.length &&
          std::chrono::abs(again.at - hold.at) < 2ms)
        attempt(moved(next, own_, again.at - hold.at));
    }
  }
}

}  // namespace macirq::tb
