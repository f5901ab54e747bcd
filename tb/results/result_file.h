// Reads what --json wrote. Each throws InputError for a file that is not a whole result of its
// kind, in a format that this program knows.
#pragma once

#include "tb/results/cursor.h"
#include "tb/results/run.h"
#include "tb/results/sweep.h"
#include "tb/results/validation.h"
#include "tb/results/worst.h"

namespace macirq::tb {

using Comparable = std::variant<RunResult, WorstResult, CursorResult, ValidationResult>;

Comparable read_comparable(const std::string& path);
SweepResult read_sweep(const std::string& path);

}  // namespace macirq::tb
