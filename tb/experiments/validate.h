#pragma once

#include "tb/results/validation.h"
#include "tb/runs/run_options.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

struct ValidateOptions {
  /// Globs, or parts of names. None selects every check.
  std::vector<std::string> only{};
  /// Where each failure leaves a waveform; empty for nowhere.
  std::string waveform_folder{};
  std::vector<std::string> skip{};  ///< as `only`, of checks to leave out
  bool fail_fast = false;           ///< whether those after the first failure are skipped
};

/// `macirq validate`: runs each check in a worker of its own. The trace in `options` is of the
/// first failure, or else of the whole of the first check.
ValidationResult validate(const Scenario& described, const ValidateOptions& what = {},
                          const RunOptions& options = {});

}  // namespace macirq::tb
