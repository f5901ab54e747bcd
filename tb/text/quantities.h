// Numbers with units, as people write them. Parsing is exact: no floating point is involved.
#pragma once

#include <stdexcept>
#include <string>
#include <variant>

#include "models/core/units.h"

namespace macirq::tb {

/// Why a text is not a value. Whoever catches it adds the key and the place.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Processor work: a time, or clocks that scale with the processor and pay for slow RAM.
using Work = std::variant<Time, Clocks>;

/// A multiplier, in thousandths.
enum class Factor : std::int64_t { one = 1000 };

/// Decimal, or hexadecimal after `0x` or `$`.
std::int64_t parse_integer(const std::string& text);
Time parse_time(const std::string& text);
/// A time, or a frequency, whose period is rounded to a whole number of `grain`.
Time parse_period(const std::string& text, Time grain = 1ns);
Factor parse_factor(const std::string& text);
Work parse_work(const std::string& text);
Hertz parse_frequency(const std::string& text);
Bytes parse_size(const std::string& text);

/// Each gives the shortest text that parses back to the same value.
std::string format_time(Time time);
std::string format_factor(Factor factor);
std::string format_work(const Work& work);
std::string format_frequency(Hertz frequency);
std::string format_size(Bytes size);

}  // namespace macirq::tb
