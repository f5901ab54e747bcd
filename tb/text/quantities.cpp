#include "tb/text/quantities.h"

#include <algorithm>
#include <charconv>
#include <vector>

#include "tb/text/text.h"

namespace macirq::tb {
namespace {

struct Unit {
  std::string_view name;
  std::int64_t size;
};

struct Dimension {
  std::vector<Unit> units;  ///< largest first
  std::string_view expected;
  std::string_view finest;
  std::int64_t largest;
  std::vector<Unit> other_spellings{};  ///< that are read, and never written
};

const Dimension& times() {
  static const Dimension dimension{
      {{"s", 1'000'000'000}, {"ms", 1'000'000}, {"us", 1000}, {"ns", 1}},
      "ns, us, ms or s",
      "nanoseconds",
      Nanoseconds{24h * 30}.count(),
      // The first three have the micro sign, the Greek letter and its capital.
      {{"\u00B5s", 1000},
       {"\u03BCs", 1000},
       {"\u039Cs", 1000},
       {"nsec", 1},
       {"usec", 1000},
       {"msec", 1'000'000},
       {"sec", 1'000'000'000},
       {"min", 60'000'000'000},
       {"h", 3'600'000'000'000}}};
  return dimension;
}

const Dimension& frequencies() {
  static const Dimension dimension{
      {{"GHz", 1'000'000'000}, {"MHz", 1'000'000}, {"kHz", 1000}, {"Hz", 1}},
      "Hz, kHz, MHz or GHz",
      "hertz",
      1'000'000'000'000};
  return dimension;
}

// Finer than a clock's, for the likes of 60.15 Hz.
const Dimension& rates() {
  static const Dimension dimension{
      {{"MHz", 1'000'000'000'000}, {"kHz", 1'000'000'000}, {"Hz", 1'000'000}},
      "Hz, kHz or MHz",
      "microhertz",
      1'000'000'000'000'000};
  return dimension;
}

const Dimension& factors() {
  static const Dimension dimension{{{"", raw(Factor::one)}}, "none", "thousandths", 1'000'000'000};
  return dimension;
}

const Dimension& sizes() {
  static const Dimension dimension{{{"MB", 1 << 20}, {"KB", 1 << 10}, {"B", 1}},
                                   "B, KB or MB",
                                   "bytes",
                                   1 << 30,
                                   {{"MiB", 1 << 20}, {"KiB", 1 << 10}, {"bytes", 1}}};
  return dimension;
}

const Dimension& clock_counts() {
  static const Dimension dimension{{{"clk", 1}}, "clk", "clocks", 1'000'000'000'000};
  return dimension;
}

// As in TOML, an underscore may stand between two digits, and a plus before the first.
std::string plain_number(const std::string& text) {
  const std::string all = trimmed(text);
  const auto is_digit = [&all](std::size_t at) {
    return at < all.size() && std::isxdigit(static_cast<unsigned char>(all[at])) != 0;
  };
  std::string plain;
  for (std::size_t at = 0; at < all.size(); ++at) {
    const bool is_mark = at == 0 ? all[at] == '+' : all[at] == '_' && is_digit(at - 1);
    if (!is_mark || !is_digit(at + 1)) plain += all[at];
  }
  return plain;
}

struct Written {
  std::string number;
  std::string unit;
  int exponent = 0;
};

Written split(const std::string& text) {
  std::string all = plain_number(text);
  for (const std::string_view unbreaking_space : {"\u00A0", "\u202F", "\u2009"}) {
    if (const std::size_t at = all.find(unbreaking_space); at != std::string::npos)
      all.replace(at, unbreaking_space.size(), " ");
  }
  std::size_t end = std::min(all.find_first_not_of("0123456789."), all.size());
  const std::string number = all.substr(0, end);
  std::int8_t exponent = 0;
  if (end < all.size() && std::tolower(static_cast<unsigned char>(all[end])) == 'e') {
    const char* digits = all.data() + end + (all[end + 1] == '+' ? 2 : 1);
    const auto [rest, error] = std::from_chars(digits, all.data() + all.size(), exponent);
    if (error == std::errc{}) end = static_cast<std::size_t>(rest - all.data());
  }
  return {number, trimmed(all.substr(end)), exponent};
}

std::string format(std::int64_t value, const Dimension& dimension) {
  const auto fits = [value](const Unit& unit) { return value >= unit.size || value == 0; };
  const Unit& unit = *std::find_if(dimension.units.begin(), dimension.units.end() - 1, fits);
  std::string text = std::to_string(value / unit.size);
  if (value % unit.size != 0) text += '.';
  for (std::int64_t rest = value % unit.size; rest != 0; rest = rest * 10 % unit.size) {
    text += static_cast<char>('0' + rest * 10 / unit.size);
  }
  return text += unit.name;
}

std::int64_t parse(const std::string& text, const Dimension& dimension, std::string_view expected) {
  const auto fail = [&text](const std::string& why) {
    return BadValue(in_quotes(text) + " " + why);
  };
  auto [number, unit_name, exponent] = split(text);
  if (unit_name.rfind(',', 0) == 0) {
    throw fail("has a comma, which could part thousands or decimals; write 1500 or 1.5");
  }
  if (number.empty() && unit_name.rfind('-', 0) == 0) throw fail("is negative");

  const std::size_t point = std::min(number.find('.'), number.size());
  int decimals = static_cast<int>(number.size() - std::min(point + 1, number.size())) - exponent;
  number.erase(point, 1);
  if (number.empty() || number.find('.') != std::string::npos) {
    throw fail("is not a number with a unit (" + std::string(expected) + ")");
  }
  if (unit_name.empty() && !dimension.units.front().name.empty())
    throw fail("needs a unit: " + std::string(expected));
  const Unit* unit = nullptr;
  for (const std::vector<Unit>* units : {&dimension.units, &dimension.other_spellings}) {
    for (const Unit& one : *units) unit = lower(one.name) == lower(unit_name) ? &one : unit;
  }
  if (unit == nullptr) throw fail("has the wrong unit: use " + std::string(expected));
  if (number.size() > 24) throw fail("has too many digits");

  __int128_t value = 0;
  for (const char digit : number) value = value * 10 + (digit - '0');
  value *= unit->size;
  for (; decimals < 0 && value <= dimension.largest; ++decimals) value *= 10;
  for (; decimals > 0; --decimals, value /= 10) {
    if (value % 10 != 0) throw fail("is not a whole number of " + std::string(dimension.finest));
  }
  if (value > dimension.largest)
    throw fail("is too large: the most is " + format(dimension.largest, dimension));
  return static_cast<std::int64_t>(value);
}

std::int64_t parse(const std::string& text, const Dimension& dimension) {
  return parse(text, dimension, dimension.expected);
}

}  // namespace

std::int64_t parse_integer(const std::string& text) {
  const std::string all = lower(plain_number(text));
  const std::size_t prefix =
      all.rfind("0x", 0) == 0 ? 2 : static_cast<std::size_t>(all.rfind('$', 0) == 0);
  const char* end = all.data() + all.size();
  std::int64_t value = 0;
  const auto result = std::from_chars(all.data() + prefix, end, value, prefix > 0 ? 16 : 10);
  if (result.ec == std::errc::result_out_of_range)
    throw BadValue(in_quotes(text) + " is too large");
  if (result.ec != std::errc{} || result.ptr != end) {
    throw BadValue(in_quotes(text) + " is not a whole number");
  }
  return value;
}

Time parse_time(const std::string& text) { return Nanoseconds{parse(text, times())}; }

Time parse_period(const std::string& text, Time grain) {
  if (!ends_with(lower(split(text).unit), "hz"))
    return Nanoseconds{parse(text, times(), "ns, us, ms, s, Hz or kHz")};
  const std::int64_t microhertz = parse(text, rates());
  if (microhertz == 0) throw BadValue(in_quotes(text) + " has no period");
  const std::int64_t grains_at_one = 1'000'000s / grain;
  return grain * ((grains_at_one + microhertz / 2) / microhertz);
}

Factor parse_factor(const std::string& text) {
  if (split(text).number.empty() || !split(text).unit.empty())
    throw BadValue(in_quotes(text) + " is not a plain number, such as 1.5");
  return Factor{parse(text, factors())};
}

Work parse_work(const std::string& text) {
  if (lower(split(text).unit) == "clk") return Clocks{parse(text, clock_counts())};
  return Nanoseconds{parse(text, times(), "ns, us, ms, s or clk")};
}

Hertz parse_frequency(const std::string& text) { return Hertz{parse(text, frequencies())}; }

Bytes parse_size(const std::string& text) { return static_cast<Bytes>(parse(text, sizes())); }

std::string format_time(Time time) { return format(time / 1ns, times()); }

std::string format_factor(Factor factor) { return format(raw(factor), factors()); }

std::string format_work(const Work& work) {
  const Clocks* clocks = std::get_if<Clocks>(&work);
  return clocks != nullptr ? format(raw(*clocks), clock_counts())
                           : format_time(std::get<Time>(work));
}

std::string format_frequency(Hertz frequency) { return format(raw(frequency), frequencies()); }

std::string format_size(Bytes size) { return format(raw(size), sizes()); }

}  // namespace macirq::tb
