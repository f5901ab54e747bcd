#include "tb/rtl/expression.h"

#include <algorithm>

#include "tb/rtl/scan.h"
#include "tb/text/quantities.h"
#include "tb/text/text.h"

namespace macirq::tb {

std::optional<Selection> as_selection(const std::string& text) {
  std::string rest = replaced(text, " ", "");
  Selection selection;
  selection.is_inverted = starts_with(rest, "!") || starts_with(rest, "~");
  rest.erase(0, selection.is_inverted ? 1 : 0);
  selection.name = {rest.begin(), std::find_if_not(rest.begin(), rest.end(), is_name_letter)};
  if (selection.name.empty() || std::isdigit(selection.name.front()) != 0) return std::nullopt;
  rest.erase(0, selection.name.size());
  if (rest.empty()) return selection;
  const std::string range = without_ends(rest, '[', ']');
  const std::vector<std::string> ends = split_at(range, ':');
  const auto is_index = [](const std::string& end) {
    return !end.empty() && end.size() < 6 &&
           end.find_first_not_of("0123456789") == std::string::npos;
  };
  if (range == rest || ends.empty() || ends.size() > 2 ||
      !std::all_of(ends.begin(), ends.end(), is_index))
    return std::nullopt;
  selection.high = static_cast<unsigned>(std::stoul(ends.front()));
  selection.low = static_cast<unsigned>(std::stoul(ends.back()));
  return selection;
}

std::optional<Hertz> as_frequency(const std::string& text) {
  if (!ends_with(lower(text), "hz") || std::isalpha(text.front()) != 0) return std::nullopt;
  const Hertz rate = parse_frequency(text);
  if (raw(rate) < 1 || raw(rate) > 10'000'000'000)
    throw BadValue(in_quotes(text) + " is not between 1 Hz and 10 GHz");
  return rate;
}

std::string with_names_replaced(const std::string& expression,
                                const std::function<std::string(const std::string&)>& replacement) {
  const BadValue bad(in_quotes(expression) + " is not a Verilog expression");
  if (contains(expression, "//") || contains(expression, "/*") || contains(expression, "(*"))
    throw BadValue(bad);
  std::string result;
  std::string closers;
  for (std::size_t at = 0; at < expression.size();) {
    const char letter = expression[at];
    if (is_name_letter(letter) || letter == '\'') {
      const std::size_t start = at++;
      while (is_name_letter(expression[at])) ++at;
      const std::string word = expression.substr(start, at - start);
      const bool is_number = letter == '\'' || std::isdigit(letter) != 0;
      result += starts_with(word, "0x") ? "'h" + word.substr(2)
                : is_number             ? word
                                        : replacement(word);
      continue;
    }
    if (const std::size_t opens = std::string_view("([{").find(letter);
        opens != std::string::npos) {
      closers += ")]}"[opens];
    } else if (!closers.empty() && letter == closers.back()) {
      closers.pop_back();
    } else if (!contains(" !~&|^?:<>=+-*/%", {&letter, 1}) && (letter != ',' || closers.empty())) {
      throw BadValue(bad);
    }
    result += expression[at++];
  }
  if (!closers.empty()) throw BadValue(bad);
  return result;
}

}  // namespace macirq::tb
