#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace macirq::tb {

/// With ASCII letters in lower case.
std::string lower(std::string_view text);

/// Without blanks at either end.
std::string trimmed(const std::string& text);

/// In quotes, with control characters made visible, for a message.
std::string in_quotes(const std::string& text);

/// As one cell of a CSV file, which no spreadsheet takes for a formula.
std::string csv_text(const std::string& text);

/// "; did you mean 'x'?" for the candidate nearest to a misspelt word, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace macirq::tb
