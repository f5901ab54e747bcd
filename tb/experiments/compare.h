#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

/// Reads a file that --json wrote for run, cursor or validate. Throws InputError.
Json read_result(const std::string& path);

/// `macirq compare`: the settings and figures that differ. A figure is a regression if it is worse
/// by more than `tolerance`, a fraction. Both results are of one kind, or it throws InputError.
Json compare(const Json& before, const Json& after, double tolerance);

/// From "5%" or "5". Throws InputError.
double parse_tolerance(const std::string& text);

}  // namespace macirq::tb
