#pragma once

#include "tb/results/comparison.h"
#include "tb/results/result_file.h"

namespace macirq::tb {

/// `macirq compare`: the settings and figures that differ. A figure is a regression if it is worse
/// by more than `tolerance`, a fraction, and by more than sampling can explain. Both results are of
/// one kind, or it throws InputError.
Comparison compare(const Comparable& before, const Comparable& after, double tolerance);

/// From "5%" or "5". Throws InputError.
double parse_tolerance(const std::string& text);

}  // namespace macirq::tb
