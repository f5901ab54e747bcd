#pragma once

#include "tb/results/sweep.h"
#include "tb/settings/scenario.h"
#include "tb/settings/variation.h"

namespace macirq::tb {

/// A run for each combination of some settings.
class Sweep {
 public:
  /// Gives the scenario with these further overrides. Throws InputError.
  using Loader = std::function<Scenario(const std::vector<Entry>&)>;

  /// Throws InputError if no point can be loaded, as with a misspelt key.
  Sweep(std::vector<Variation> variations, Loader load);

  /// The first point that loads, which stands for all in what is not varied.
  const Scenario& base() const { return base_; }
  /// The base's files, and those that are among the values.
  std::vector<std::string> inputs() const;

  /// A point that fails is recorded, and the rest go on.
  SweepResult run(const Shard& shard, unsigned jobs) const;

 private:
  Scenario find_base() const;

  std::vector<Variation> variations_;
  Loader load_;
  Scenario base_;
};

/// `macirq merge`: the shards' files as one sweep. It is partial if points are missing. Throws
/// InputError.
SweepResult merge_sweeps(const std::vector<std::string>& paths);

}  // namespace macirq::tb
