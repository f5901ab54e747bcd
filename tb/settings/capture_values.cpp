#include "tb/settings/capture_values.h"

#include <algorithm>
#include <array>
#include <ctime>
#include <string>
#include <vector>

#include "tb/text/text.h"

namespace macirq::tb::captures {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

std::size_t leading_digits(std::string_view text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  return count;
}

bool take(std::string_view& text, std::string_view prefix) {
  if (text.empty() || text[0] != prefix[0] || text.substr(0, prefix.size()) != prefix) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Exactly `width` digits, or else -1.
int take_field(std::string_view& text, std::size_t width) {
  if (width == 0 || width > 4 || leading_digits(text) != width) return -1;
  int value = 0;
  for (const char digit : text.substr(0, width)) value = value * 10 + (digit - '0');
  text.remove_prefix(width);
  return value;
}

int take_sign(std::string_view& text) {
  if (take(text, "-") || take(text, "\u2212")) return -1;
  take(text, "+");
  return 1;
}

void take_digits(std::string_view& text, Number& number, bool are_decimals) {
  constexpr __int128_t full = __int128_t{one_second} * one_second;  // a date in picoseconds fits
  for (; !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
    if (number.digits < full) {
      number.digits = number.digits * 10 + (text[0] - '0');
    } else {
      ++number.exponent;
    }
    if (are_decimals) --number.exponent;
  }
}

bool take_group_mark(std::string_view& text, char decimal_mark) {
  static constexpr std::array<std::string_view, 5> others = {" ", "'", "\u00A0", "\u202F",
                                                             "\u2019"};
  std::string_view rest = text;
  const bool is_marked =
      take(rest, decimal_mark == '.' ? "," : ".") ||
      std::any_of(others.begin(), others.end(), [&rest](auto mark) { return take(rest, mark); });
  if (!is_marked || leading_digits(rest) != 3) return false;
  text = rest;
  return true;
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

// Of a word in lower case.
std::optional<Step> unit_named(std::string_view word) {
  if (is_among(word, {"min", "mins", "minute", "minutes", "minuten"})) return Step{60 * one_second};
  if (is_among(word, {"hour", "hours"})) return Step{3600 * one_second};
  // The last three are the micro sign, the Greek letter and its capital.
  static constexpr std::array<std::pair<std::string_view, std::int64_t>, 13> prefixes = {
      {{"", one_second},
       {"m", 1'000'000'000},
       {"milli", 1'000'000'000},
       {"n", 1000},
       {"nano", 1000},
       {"p", 1},
       {"pico", 1},
       {"u", 1'000'000},
       {"micro", 1'000'000},
       {"mikro", 1'000'000},
       {"\u00B5", 1'000'000},
       {"\u03BC", 1'000'000},
       {"\u039C", 1'000'000}}};
  for (const auto& [prefix, span] : prefixes) {
    if (word.substr(0, prefix.size()) != prefix) continue;
    const std::string_view rest = word.substr(prefix.size());
    if (is_among(rest, {"s", "sec", "secs", "second", "seconds", "sek", "sekunden", "secondes"}))
      return Step{span};
  }
  return std::nullopt;
}

// The seconds from 1970 to a date such as "2024-03-01T", or 0 if there is none.
std::int64_t take_date(std::string_view& text) {
  std::string_view rest = text;
  const int year = take_field(rest, 4);
  const int month = take(rest, "-") ? take_field(rest, 2) : -1;
  const int day = take(rest, "-") ? take_field(rest, 2) : -1;
  if (year < 0 || month < 1 || day < 1 || !(take(rest, "T") || take(rest, " "))) return 0;
  text = rest;
  std::tm date{};
  date.tm_year = year - 1900;
  date.tm_mon = month - 1;
  date.tm_mday = day;
  return timegm(&date);
}

// The seconds by which a zone such as "+01:00" is ahead.
std::optional<int> zone_in(std::string_view text) {
  if (text.empty() || text == "Z") return 0;
  const int sign = take_sign(text);
  const int hours = take_field(text, 2);
  const int minutes = take(text, ":") ? take_field(text, 2) : -1;
  if (hours < 0 || minutes < 0 || !text.empty()) return std::nullopt;
  return sign * (hours * 60 + minutes) * 60;
}

std::optional<WrittenTime> clock_time_in(std::string_view text, char mark) {
  const std::int64_t date = take_date(text);
  const int hours = take_field(text, leading_digits(text));
  const int minutes = take(text, ":") ? take_field(text, 2) : -1;
  if (hours < 0 || minutes < 0 || minutes > 59 || !take(text, ":") || leading_digits(text) != 2)
    return std::nullopt;
  const std::optional<Number> seconds = number_in(text, mark);
  if (!seconds) return std::nullopt;
  const std::optional<int> zone = zone_in(seconds->suffix);
  const std::optional<Picoseconds> rest = seconds->times({one_second});
  if (!zone || !rest) return std::nullopt;
  const Picoseconds whole = date + (hours * 60 + minutes) * 60 - *zone;
  return WrittenTime{{whole * one_second + *rest, 0, false, {}}, Step{1}};
}

// In lower case. A '?' is what is left of a micro sign in a poor encoding, so "?s" is not "s".
std::vector<std::string> words_of(std::string_view name) {
  constexpr std::size_t longest = 1000;
  std::vector<std::string> words;
  bool is_in_word = false;
  const std::string text = lower(name.substr(0, longest));
  for (std::string_view rest = text; !rest.empty();) {
    if (take(rest, "\u00A0")) {
      is_in_word = false;
      continue;
    }
    const char letter = rest[0];
    const bool belongs = is_digit(letter) || (letter >= 'a' && letter <= 'z') || letter == '?' ||
                         letter == '\'' || static_cast<unsigned char>(letter) >= 0x80;
    if (belongs && !is_in_word) words.emplace_back();
    if (belongs) words.back() += letter;
    is_in_word = belongs;
    rest.remove_prefix(1);
  }
  return words;
}

}  // namespace

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view unbreaking = "\u00A0";
  while (take(text, " ") || take(text, "\t") || take(text, unbreaking)) continue;
  while (!text.empty()) {
    const char last = text.back();
    if (last == ' ' || last == '\t' || last == '\x1A') {  // DOS ends a file with the third
      text.remove_suffix(1);
    } else if (last == unbreaking.back() && ends_with(text, unbreaking)) {
      text.remove_suffix(unbreaking.size());
    } else {
      break;
    }
  }
  return text;
}

bool begins_like_number(std::string_view text) {
  take_sign(text);
  if (!take(text, ".")) take(text, ",");
  return leading_digits(text) > 0;
}

std::optional<Picoseconds> Number::times(Step step) const {
  constexpr Picoseconds largest = Picoseconds{one_second} * one_second * one_second;
  Picoseconds value = 0;
  if (__builtin_mul_overflow(digits, step.span, &value)) return std::nullopt;
  const auto fits = [&value] { return value < largest && value > -largest; };
  for (int place = 0; place < exponent && value != 0 && fits(); ++place) value *= 10;
  for (int places = -exponent; places > 0 && value != 0;) {
    std::int64_t divisor = 1;
    for (; places > 0 && divisor < one_second; --places) divisor *= 10;
    value /= divisor;
  }
  if (!fits()) return std::nullopt;
  return step.parts == 1 ? value : value / step.parts;
}

std::optional<Number> number_in(std::string_view cell, char mark) {
  Number number;
  const int sign = take_sign(cell);
  const std::size_t whole_digits = leading_digits(cell);
  const bool may_be_grouped = whole_digits >= 1 && whole_digits <= 3 && cell[0] != '0';
  take_digits(cell, number, false);
  while (may_be_grouped && take_group_mark(cell, mark)) take_digits(cell, number, false);
  number.looks_whole = !take(cell, {&mark, 1});
  if (whole_digits == 0 && leading_digits(cell) == 0) return std::nullopt;
  take_digits(cell, number, true);
  if (take(cell, "e") || take(cell, "E")) {
    const int direction = take_sign(cell);
    const int places = take_field(cell, leading_digits(cell));
    if (places < 0) return std::nullopt;
    number.exponent += direction * places;
    number.looks_whole = false;
  }
  number.digits *= sign;
  take(cell, "\u202F");
  number.suffix = without_blanks(cell);
  return number;
}

std::optional<WrittenTime> time_in(std::string_view cell, char mark) {
  take(cell, "'");  // how a spreadsheet is told to leave a number alone
  const std::optional<Number> number = number_in(cell, mark);
  if (!number) return std::nullopt;
  if (number->suffix.empty()) return WrittenTime{*number, std::nullopt};
  if (const auto unit = unit_named(lower(number->suffix))) return WrittenTime{*number, unit};
  return clock_time_in(cell, mark);
}

bool is_time(std::string_view cell) { return time_in(cell, '.') || time_in(cell, ','); }

std::optional<bool> level_in(std::string_view cell) {
  if (cell == "0" || cell == "1") return cell == "1";
  if (leading_digits(cell) == 1) {
    const auto number = number_in(cell, cell.substr(1, 1) == "," ? ',' : '.');
    if (!number || !number->suffix.empty()) return std::nullopt;
    if (number->digits == 0) return false;
    return number->times({one_second}) == one_second ? std::optional(true) : std::nullopt;
  }
  const std::string word = lower(cell);
  if (is_among(word, {"h", "hi", "high", "true", "wahr", "vrai"})) return true;
  if (is_among(word, {"l", "lo", "low", "false", "falsch", "faux"})) return false;
  return std::nullopt;
}

std::optional<Step> sample_period_in(std::string_view line) {
  const std::string text = lower(line);
  std::size_t at = std::min(text.find("samplerate"), text.find("sample rate"));
  at = text.find_first_of("0123456789", at);
  if (at == std::string::npos) return std::nullopt;
  for (const char mark : {'.', ','}) {
    const std::optional<Number> rate = number_in(std::string_view(text).substr(at), mark);
    std::int64_t size = 1;
    for (const std::string_view unit : {"hz", "khz", "mhz", "ghz"}) {
      if (rate && rate->suffix.substr(0, unit.size()) == unit) {
        constexpr std::int64_t millis = 1000;
        const Picoseconds parts = rate->times({size * millis}).value_or(0);
        if (parts > 0 && parts <= one_second * millis)
          return Step{one_second * millis, static_cast<std::int64_t>(parts)};
      }
      size *= 1000;
    }
  }
  return std::nullopt;
}

Heading::Heading(std::string_view name) {
  const std::vector<std::string> words = words_of(name);
  bool follows_number = false;
  for (std::string_view word : words) {
    if (word == "times" || word == "timestamps") word.remove_suffix(1);  // a plural, not seconds
    says_time |= take(word, "timestamp") || take(word, "time") ||
                 is_among(word, {"t", "zeit", "temps", "tiempo", "tempo", "tijd", "tid"});
    says_samples |= is_among(word, {"sample", "samples", "samplenum"});
    says_interval |= is_among(word, {"delta", "dt", "\u0394t", "\u0394", "interval", "period",
                                     "gap", "duration", "width"});
    has_unknown_unit |= is_among(word, {"ticks", "cycles", "clocks", "clk", "days", "?s"});
    says_level |= is_among(word, {"nmrq", "level", "channel", "logic"});
    says_note |= is_among(word, {"note", "notes", "comment", "comments", "remark", "remarks"});
    const bool is_scaled = follows_number || leading_digits(word) > 0;
    follows_number = !word.empty() && leading_digits(word) == word.size();
    const std::optional<Step> named = unit_named(word.substr(leading_digits(word)));
    has_unknown_unit |= named && (is_scaled || (unit && unit->span != named->span));
    if (named) unit = named;
  }
  has_unknown_unit |= !unit && name.find_first_of("[(") != std::string_view::npos;
  if (has_unknown_unit) unit.reset();
  is_only_unit = unit && !says_time && words.size() == 1;
}

}  // namespace macirq::tb::captures
