// What one cell of a capture may hold: a number, a time, a level or a column's name.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace macirq::tb::captures {

/// Wide enough for a date, which Time is not.
using Picoseconds = __int128_t;
constexpr std::int64_t one_second = 1'000'000'000'000;

/// `span / parts`, so that a sample's period is exact at any rate.
struct Step {
  std::int64_t span;
  std::int64_t parts = 1;
};

/// Exactly `digits` times ten to the `exponent`.
struct Number {
  __int128_t digits = 0;
  int exponent = 0;
  bool looks_whole = true;  ///< written with neither a fraction nor an exponent
  std::string_view suffix;

  /// That many steps. What is too large for any capture gives nothing.
  std::optional<Picoseconds> times(Step step) const;
};

struct WrittenTime {
  Number number;
  std::optional<Step> unit;
};

std::string_view without_blanks(std::string_view text);
bool begins_like_number(std::string_view text);

/// `mark` is the decimal mark. The other of point and comma may group thousands.
std::optional<Number> number_in(std::string_view cell, char mark);
/// A number with or without a unit, or a time of day with or without an ISO date.
std::optional<WrittenTime> time_in(std::string_view cell, char mark);
/// With either decimal mark.
bool is_time(std::string_view cell);
/// True for high.
std::optional<bool> level_in(std::string_view cell);
/// The period, from a line such as "; Samplerate: 1 MHz".
std::optional<Step> sample_period_in(std::string_view line);

/// What a column's name, or a title, says.
struct Heading {
  explicit Heading(std::string_view name);

  std::optional<Step> unit;
  bool has_unknown_unit = false;  ///< "Time [ticks]", "t (10 ns)"
  bool is_only_unit = false;
  bool says_time = false;
  bool says_samples = false;
  bool says_interval = false;
  bool says_level = false;
  bool says_note = false;
};

}  // namespace macirq::tb::captures
