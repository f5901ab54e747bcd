#pragma once

#include "tb/results/comparison.h"
#include "tb/results/cursor.h"
#include "tb/results/run.h"
#include "tb/results/sweep.h"
#include "tb/results/validation.h"
#include "tb/results/worst.h"

namespace macirq::tb {

/// One row for each source, depth, check, change or point. Columns are the result's fields, with
/// nested names joined by an underscore and a figure that does not apply left empty.
std::string latency_csv(const RunResult& result);
std::string worst_csv(const WorstResult& result);
std::string cursor_csv(const CursorResult& result);
std::string checks_csv(const ValidationResult& result);
std::string comparison_csv(const Comparison& result);
std::string sweep_csv(const SweepResult& result);

}  // namespace macirq::tb
