// The result of `macirq worst` for people, and the parts that its page shares.
#pragma once

#include "tb/results/worst.h"

namespace macirq::tb {

/// `witness_folder` is where the witnesses were written, if they were.
std::string worst_report(const WorstResult& result,
                         const std::optional<std::string>& witness_folder);

/// A limit's source and name, what it allows, what was found, the bound, and the verdict.
std::vector<std::string> cells_of_limit(const WorstResult& result, const LimitVerdict& limit);

/// A sentence for each reason why some sources have no bound.
std::vector<std::string> missing_bounds(const WorstResult& result);

/// The answer to --largest, or nothing.
std::string largest_note(const WorstResult& result);

/// What the two figures are, and what they rest on.
std::string method_note(const WorstResult& result);

}  // namespace macirq::tb
