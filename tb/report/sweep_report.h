#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

/// The sources of all points: the users' first, and then the system's that ever asked.
std::vector<std::string> sources_of_sweep(const Json& result);

/// A source's longest wait at a point, or null; and that in µs, after ">" if it had not ended.
Json longest_wait(const Json& point, const std::string& source);
std::string longest_wait_text(const Json& point, const std::string& source);

/// "98 of 100 points: 95 ok, 2 failed, 1 error"
std::string sweep_tally(const Json& result);

/// The first point of each of the first few ways in which points went wrong.
std::vector<std::string> sweep_failures(const Json& result);

std::string sweep_report(const Json& result);

}  // namespace macirq::tb
