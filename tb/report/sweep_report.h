#pragma once

#include "tb/results/sweep.h"

namespace macirq::tb {

/// The sources of all points: the users' first, and then the system's that ever asked.
std::vector<std::string> sources_of_sweep(const SweepResult& result);

/// A source's longest wait at a point, if it had one; and that in µs, after ">" if it had not
/// ended.
std::optional<Nanoseconds> longest_wait(const PointResult& point, const std::string& source);
std::string longest_wait_text(const PointResult& point, const std::string& source);

/// "98 of 100 points: 95 ok, 2 failed, 1 error"
std::string sweep_tally(const SweepResult& result);

/// The first point of each of the first few ways in which points went wrong.
std::vector<std::string> sweep_failures(const SweepResult& result);

std::string sweep_report(const SweepResult& result);

}  // namespace macirq::tb
