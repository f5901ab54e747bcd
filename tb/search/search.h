#pragma once

#include "tb/bound/bounds.h"
#include "tb/search/findings.h"

namespace macirq::tb {

/// Looks for the longest latency and response of the `wanted` sources, beginning from what has been
/// `found`. It stops short at a bound. The result does not depend on `jobs`.
Findings search(const Freedom& freedom, Findings found, const std::vector<std::string>& wanted,
                const Named<SourceBounds>& bounds, int cursor_offset, unsigned jobs);

}  // namespace macirq::tb
