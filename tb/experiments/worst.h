#pragma once

#include <filesystem>

#include "tb/bound/bounds.h"
#include "tb/results/worst.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

struct WorstOptions {
  std::vector<std::string> sources{};          ///< none selects all
  std::filesystem::path witness_folder = ".";  ///< that paths in witnesses are to start from
  unsigned jobs = 1;
};

/// A scenario file, by its name.
using Witnesses = Named<std::string>;

/// `macirq worst`: the worst that a search finds for each source, and a bound on it.
WorstResult find_worst(const Scenario& described, const WorstOptions& options = {},
                       Witnesses* witnesses = nullptr);

/// The bounds alone, with the costs measured afresh.
Named<SourceBounds> find_bounds(const Scenario& scenario, unsigned jobs);

/// Whether the bounds alone prove every budget and deadline.
bool proves_all(const Scenario& scenario, const Named<SourceBounds>& bounds);

}  // namespace macirq::tb
