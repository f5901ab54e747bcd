#pragma once

#include "tb/search/scenes.h"

namespace macirq::tb {

/// Lengthens one figure of one source, by moving one stream at a time to just before or after an
/// event of the last run. It lives in a worker, and runs each trial in a further one.
class Climb {
 public:
  struct Limits {
    Nanoseconds length;  ///< of a run, past its critical instant
    Nanoseconds enough;  ///< a figure at which to stop
    std::int64_t trials;
  };

  Climb(const Scenes& scenes, Goal goal, const Limits& limits, Seed seed);

  /// Tries each critical instant, and works on the best.
  void from_scenes();
  /// For a wait so short that the scenes cannot be compared until each has been aimed exactly.
  void from_every_scene();
  /// Works on what was found before, and then tries its luck.
  void from(const Phasing& phasing);
  /// Looks for the last nanoseconds, which hang on how the machine's clocks lie.
  void polish(const Phasing& phasing);
  /// The same where video shares the RAM, so that they hang on the beam too.
  void try_other_beams(const Phasing& phasing);
  /// Makes the most of what a plain run happened on.
  void follow_up(const Phasing& phasing);

  const Findings& findings() const { return findings_; }

 private:
  struct Position {
    Phasing phasing;
    Trial trial;

    Nanoseconds height() const { return trial.peak.span; }
    Nanoseconds asked() const { return trial.peak.asked; }
    Nanoseconds ended() const { return trial.peak.asked + trial.peak.span; }
  };

  bool is_done() const;
  Position visit(Phasing phasing);
  bool attempt(const Phasing& phasing);
  bool take(Position position);

  Phasing moved(const Position& from, std::size_t stream, Nanoseconds by) const;
  Phasing with_request_at(const Position& from, std::size_t stream, Nanoseconds at) const;
  Position shut_out_by(Position position, const Mark& hold);
  Position on_odd_stack(Position position);
  Position with_counts_due(Position position, std::int64_t phase);
  Nanoseconds last_chance() const;

  bool gets_in_anyway(std::size_t stream, const Position& position) const;

  void improve();
  void place(std::size_t stream);
  void pull_in(std::size_t stream, Nanoseconds time);
  void try_as_blocker(std::size_t stream);
  void move_the_beam(std::int64_t until_trial);
  void ask_sooner();
  void wander();
  Phasing random_move();
  Nanoseconds random_span(Nanoseconds longest);
  template <class T>
  const T& any_of(const std::vector<T>& items) {
    return items[static_cast<std::size_t>(
        random_.between(0, static_cast<std::int64_t>(items.size()) - 1))];
  }

  const Scenes& scenes_;
  const Freedom& freedom_;
  Goal goal_;
  std::size_t own_;
  Limits limits_;
  Random random_;
  Findings findings_;
  Position here_;
};

}  // namespace macirq::tb
