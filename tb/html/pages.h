// What --html writes for each command.
#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

std::string latency_page(const Json& result);
std::string cursor_page(const Json& result);
std::string validation_page(const Json& result);
std::string comparison_page(const Json& result);
std::string sweep_page(const Json& result);

}  // namespace macirq::tb
