// The result of `macirq validate`, for people and for CI.
#pragma once

#include "tb/results/validation.h"

namespace macirq::tb {

/// "57 passed, 1 failed, 2 skipped", and so on.
std::string tally(const ValidationResult& result);

/// `waveform_folder` is where the failures left theirs.
std::string validation_report(const ValidationResult& result, const std::string& waveform_folder);
std::string junit_report(const ValidationResult& result);

}  // namespace macirq::tb
