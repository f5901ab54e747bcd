#pragma once

#include "tb/search/findings.h"

namespace macirq::tb {

/// Where a stream's marks lie when it is alone, counted from its `start`.
struct Solo {
  std::vector<Nanoseconds> requests{};  ///< of one period
  std::optional<Mark> odd_stack{};      ///< the last of the long ones
  std::vector<Mark> holds{};            ///< the longest of each kind
};

/// A run with a critical instant.
struct Scene {
  Phasing phasing;
  std::optional<std::size_t> blocker{};  ///< the stream that shuts the goal out
};

/// Builds critical instants: some code has just shut the goal's source out, and then that and every
/// other source ask at once.
class Scenes {
 public:
  /// It runs each stream alone. The cursor is slowest at `cursor_offset`.
  Scenes(const Freedom& freedom, int cursor_offset, unsigned jobs);

  /// One for each way in which the goal can be shut out. Each run lasts `length` past the instant.
  std::vector<Scene> for_goal(const Goal& goal, Nanoseconds length) const;

  /// The phase that puts a stream's request at a time.
  Phase asking_at(std::size_t stream, Nanoseconds at) const;

  /// About when the Time Manager's clock next interrupts.
  Nanoseconds turn_of_clock(Nanoseconds not_before) const;

  /// A run of that length in which all goes by chance.
  Phasing by_chance(Random& random, Nanoseconds duration) const;

  const Freedom& freedom;

 private:
  /// When the instant is, and how much later than given the applications are launched.
  struct Setting {
    Nanoseconds instant;
    Nanoseconds launch_delay{};
  };

  Phasing alone(std::size_t stream, Nanoseconds at) const;
  Setting meeting(Nanoseconds moment, Nanoseconds not_before) const;
  Phasing all_at(const Setting& setting, Nanoseconds length) const;
  std::vector<Setting> settings_for(std::size_t own) const;

  int cursor_offset_;
  std::vector<Solo> solos_;
};

}  // namespace macirq::tb
