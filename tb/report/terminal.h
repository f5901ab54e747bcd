// Results for people: aligned, in microseconds, within 80 columns.
#pragma once

#include "tb/results/comparison.h"
#include "tb/results/cursor.h"
#include "tb/results/run.h"

namespace macirq::tb {

std::string latency_report(const RunResult& result);
/// One source in full: its worst request step by step, its causes, and a histogram.
std::string explanation(const RunResult& result, const std::string& name);
std::string warnings_report(const std::vector<Warning>& warnings);

std::string cursor_report(const CursorResult& result);

std::string comparison_report(const Comparison& result);
/// Its parts: a change's subject, figure, before, after, ratio and verdict; a note if any is noise;
/// and its last line.
std::vector<std::string> cells_of_change(const ChangedFigure& change);
std::string noise_note(const Comparison& result);
std::string comparison_verdict(const Comparison& result);

/// One line for each broken rule or crash.
std::string violations_report(const Heading& result);

}  // namespace macirq::tb
