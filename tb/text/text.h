#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace macirq::tb {

/// With ASCII letters in lower case.
std::string lower(std::string_view text);

/// Without blanks at either end.
std::string trimmed(const std::string& text);

inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}
bool ends_with(std::string_view text, std::string_view ending);

/// Trimmed, and without `first` and `last` if it has both at its ends.
std::string without_ends(const std::string& text, char first, char last);
/// The same for a pair of quotes of either kind.
std::string unquoted(const std::string& text);

bool has_curly_quotes(std::string_view text);
constexpr std::string_view curly_quotes_hint = "it has curly quotes, so type straight ones";

std::vector<std::string> split_at(const std::string& text, char separator);

/// "1 clock" or "2 clocks".
template <class Count>
std::string counted(Count count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

/// With control characters made visible.
std::string printable(const std::string& text);
/// The same in quotes, for a message.
std::string in_quotes(const std::string& text);

/// As a string of TOML, in its quotes.
std::string toml_string(const std::string& text);

/// As one cell of a CSV file, which no spreadsheet takes for a formula.
std::string csv_text(const std::string& text);

/// As the content of an element or an attribute, in XML or HTML.
std::string markup_text(const std::string& text);

/// "; did you mean 'x'?" for the candidate nearest to a misspelt word, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace macirq::tb
