// Pieces of text that reports share.
#pragma once

#include "tb/experiments/result.h"

namespace macirq::tb {

/// Each gives "-" for null.
std::string microseconds(const Json& nanoseconds, int decimals = 1);
std::string text(const Json& value);

/// "12.345 ms"
std::string moment(const Json& nanoseconds);

std::string percent(double part, double whole);

/// The paragraph that says what a result's figures rest on.
std::string basis_note(const Json& result);
/// For a result of run: a sentence for each starved source.
std::vector<std::string> starvation_notes(const Json& result);
/// For a result of run: a sentence if it is a prediction, or else nothing.
std::string prediction_note(const Json& result);

}  // namespace macirq::tb
