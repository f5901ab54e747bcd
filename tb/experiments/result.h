// What every experiment puts in its result.
#pragma once

#include "tb/platform/outcome.h"
#include "tb/results/heading.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// The settings, and which of them are not facts.
Heading heading_of(const Scenario& scenario);

template <class Result>
Result new_result(const Scenario& scenario) {
  Result result;
  static_cast<Heading&>(result) = heading_of(scenario);
  return result;
}

Named<Provenance> origins_of(const std::vector<Setting>& settings);

std::vector<ViolationResult> violations_of(const Outcome& outcome);

}  // namespace macirq::tb
