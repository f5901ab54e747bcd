// Pieces of text that every terminal report uses.
#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

/// Each gives "-" for null.
std::string microseconds(const Json& nanoseconds, int decimals = 1);
std::string text(const Json& value);

std::string percent(double part, double whole);

/// The paragraph that says what a result's figures rest on.
std::string basis_note(const Json& result);

}  // namespace macirq::tb
