// Results for people: aligned, in microseconds, within 80 columns.
#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

std::string latency_report(const Json& result);
/// One source in full: its worst request step by step, its causes, and a histogram.
std::string explanation(const Json& result, const std::string& name);
std::string cursor_report(const Json& result);

std::string comparison_report(const Json& result);
/// Its parts: a change's subject, figure, before, after, ratio and verdict; and its last line.
std::vector<std::string> cells_of_change(const Json& change);
std::string comparison_verdict(const Json& result);

/// One line for each broken rule or crash.
std::string violations_report(const Json& result);

}  // namespace macirq::tb
