// Holds `worst` against brute force, which knows nothing of the search or of the analysis.
#pragma once

#include "tb/experiments/worst.h"

namespace macirq::test {

/// One figure of one source.
struct Checked {
  std::string source;
  bool is_response;
  bool is_task;  ///< whether a timer, a task or an application serves it, and no handler
  tb::WorstFigure worst;
  Nanoseconds by_brute_force;
};

struct Effort {
  int phases;  ///< short runs, each with other starts and another seed
  Time long_run;
};

/// It fails the test if a run passes a bound, loses a request that never should be lost, or is a
/// witness that does not give its figure exactly.
std::vector<Checked> cross_check(const tb::Scenario& scenario, const Effort& effort, unsigned jobs);

}  // namespace macirq::test
