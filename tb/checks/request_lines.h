#pragma once

#include "tb/checks/bench.h"

namespace macirq::tb {

/// The encoder's inputs. A set of them is a number with a bit for each, in the order of the list.
class RequestLines {
 public:
  struct Line {
    std::string name;
    hw::Wire* wire;
    Level level;
  };
  using Set = unsigned;

  explicit RequestLines(Bench& bench);

  const std::vector<Line>& lines() const { return lines_; }
  Set all() const { return (1U << lines_.size()) - 1; }
  Set asking() const;
  /// The level that the base machine shows for them.
  Level level_for(Set asking) const;
  std::string names(Set asking) const;

 private:
  std::vector<Line> lines_;
  bool has_encoder_;
};

/// From now until the check ends, fails it if /IPL shows a level that was not right at some moment
/// of the last four clocks.
void watch_ipl(Bench& bench);

}  // namespace macirq::tb
