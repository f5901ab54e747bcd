#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

/// One row for each source, depth, check, change or point. Columns are the result's fields, with
/// nested names joined by an underscore and a figure that does not apply left empty.
std::string latency_csv(const Json& result);
std::string cursor_csv(const Json& result);
std::string checks_csv(const Json& result);
std::string comparison_csv(const Json& result);
std::string sweep_csv(const Json& result);

}  // namespace macirq::tb
