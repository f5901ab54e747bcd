// The result of `macirq validate`, for people and for CI.
#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

std::size_t count_checks(const Json& result, const char* status);

/// `waveform_folder` is where the failures left theirs.
std::string validation_report(const Json& result, const std::string& waveform_folder);
std::string junit_report(const Json& result);

}  // namespace macirq::tb
