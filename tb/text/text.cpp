#include "tb/text/text.h"

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/format.h>

namespace macirq::tb {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, row[j + 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

bool ends_with(std::string_view text, std::string_view ending) {
  return text.size() >= ending.size() && text.substr(text.size() - ending.size()) == ending;
}

std::string without_ends(const std::string& text, char first, char last) {
  const std::string all = trimmed(text);
  const bool has_both = all.size() >= 2 && all.front() == first && all.back() == last;
  return has_both ? all.substr(1, all.size() - 2) : all;
}

std::string unquoted(const std::string& text) {
  const char quote = trimmed(text).rfind('\'', 0) == 0 ? '\'' : '"';
  return without_ends(text, quote, quote);
}

bool has_curly_quotes(std::string_view text) {
  constexpr std::array<std::string_view, 5> quotes = {"\u2018", "\u2019", "\u201C", "\u201D",
                                                      "\u201E"};
  return std::any_of(quotes.begin(), quotes.end(), [text](std::string_view quote) {
    return text.find(quote) != std::string_view::npos;
  });
}

std::vector<std::string> split_at(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::string printable(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    result += code < 0x20 || code == 0x7F ? fmt::format("\\x{:02X}", code) : std::string(1, letter);
  }
  return result;
}

std::string in_quotes(const std::string& text) {
  constexpr std::size_t longest = 260;  // more than a name or a likely path
  return "'" + printable(text.size() > longest ? text.substr(0, longest) + "..." : text) + "'";
}

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20 || code == 0x7F) {
      quoted += fmt::format("\\u{:04X}", code);
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

std::string csv_text(const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  if (!formula && text.find_first_of(",;\" \n\r") == std::string::npos) return text;
  std::string cell = formula ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string markup_text(const std::string& text) {
  std::string safe;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (std::string_view("<>&\"'\n\t").find(letter) != std::string_view::npos) {
      safe += fmt::format("&#{};", code);
    } else {
      safe += code < 0x20 ? '?' : letter;  // XML has no way to write the other controls
    }
  }
  return safe;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string wanted = lower(word.substr(0, 100));
  std::size_t nearest = std::max<std::size_t>(wanted.size() / 3, 2) + 1;
  std::string best;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = edit_distance(wanted, lower(candidate));
    if (distance >= nearest) continue;
    nearest = distance;
    best = candidate;
  }
  return best.empty() ? "" : "; did you mean " + in_quotes(best) + "?";
}

}  // namespace macirq::tb
