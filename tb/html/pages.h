// What --html writes for each command.
#pragma once

#include "tb/results/comparison.h"
#include "tb/results/cursor.h"
#include "tb/results/run.h"
#include "tb/results/sweep.h"
#include "tb/results/validation.h"
#include "tb/results/worst.h"

namespace macirq::tb {

std::string latency_page(const RunResult& result);
std::string worst_page(const WorstResult& result);
std::string cursor_page(const CursorResult& result);
std::string validation_page(const ValidationResult& result);
std::string comparison_page(const Comparison& result);
std::string sweep_page(const SweepResult& result);

}  // namespace macirq::tb
