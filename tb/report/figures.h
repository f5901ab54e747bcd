// Pieces of text that reports share.
#pragma once

#include "tb/results/run.h"

namespace macirq::tb {

/// "-" if there is none.
std::string microseconds(std::optional<Nanoseconds> span, int decimals = 1);

/// "12.345 ms"
std::string moment(Nanoseconds time);

std::string percent(double part, double whole);
std::string percent(Nanoseconds part, Nanoseconds whole);

/// For a chart or a ratio: nanoseconds, or 0 if there is none.
inline double as_double(std::optional<Nanoseconds> span) {
  return static_cast<double>(span.value_or(0ns).count());
}

/// "cursor 964.1, dispatch 56.2, the rest 0.5", in µs.
std::string main_causes_of(const std::vector<CauseTime>& causes);
/// The same for the processor's time, as shares.
std::string main_activities_of(const RunResult& result);

/// The paragraph that says what a result's figures rest on.
std::string basis_note(const Heading& result);
/// A paragraph on the calls that were only answered, or nothing if there were none.
std::string unmodelled_note(const RunResult& result);
/// A sentence for each starved source.
std::vector<std::string> starvation_notes(const RunResult& result);
/// A sentence if it is a prediction, or else nothing.
std::string prediction_note(const Heading& result, bool is_prediction);

}  // namespace macirq::tb
