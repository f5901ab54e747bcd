#include "tb/settings/toml_slips.h"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "tb/text/input_error.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr int deepest_nesting = 16;

// Of a comment, a string or else one character.
std::size_t end_of_token(std::string_view text, std::size_t at) {
  const char first = text[at];
  if (first == '#') return text.find('\n', at);
  if (first != '"' && first != '\'') return at + 1;
  const std::string three(3, first);
  const std::string quote = text.substr(at, 3) == three ? three : std::string(1, first);
  for (at += quote.size(); at < text.size() && text.substr(at, quote.size()) != quote; ++at) {
    if (text[at] == '\n' && quote != three) return text.size();  // the parser stops here
    if (first == '"' && text[at] == '\\') ++at;
  }
  return quote == three ? text.find_first_not_of(first, at) : at + 1;
}

// `at` is the first bracket of a table's header.
bool lacks_name(std::string_view text, std::size_t at) {
  const std::size_t name = text.find_first_not_of(" \t", at + (text.substr(at, 2) == "[[" ? 2 : 1));
  if (name == std::string_view::npos) return true;
  const auto first = static_cast<unsigned char>(text[name]);
  return first < 0x80 && std::isalnum(first) == 0 &&
         std::string_view("_-\"'").find(text[name]) == std::string_view::npos;
}

std::string hint_for(const std::string& line) {
  if (has_curly_quotes(line)) return "; " + std::string(curly_quotes_hint);
  const std::size_t equals = line.find('=');
  const std::string value = equals == std::string::npos
                                ? ""
                                : trimmed(line.substr(equals + 1, line.find('#') - equals - 1));
  if (value.empty() || value.find_first_of("\"'[{") != std::string::npos || value.size() > 40)
    return "";
  return "; all but plain numbers, true and false go in quotes, as \"" + value + "\"";
}

}  // namespace

void screen_toml(std::string_view text, const std::string& file) {
  int brackets = 0;
  int dots = 0;
  bool begins_line = true;
  for (std::size_t at = 0; at < text.size(); at = end_of_token(text, at)) {
    const char letter = text[at];
    const auto line = [&] {
      return 1 + static_cast<std::size_t>(std::count(text.begin(), text.begin() + at, '\n'));
    };
    if (static_cast<unsigned char>(letter) >= 0x80) {
      refuse_toml(text, file, line(),
                  "only strings and comments may hold more than ASCII, such as an accent or a "
                  "non-breaking space");
    }
    if (letter == '[' && begins_line && brackets == 0 && lacks_name(text, at))
      refuse_toml(text, file, line(), "a table's name must follow its opening bracket");
    if (letter != ' ' && letter != '\t') begins_line = letter == '\n';
    brackets += letter == '[' || letter == '{' ? 1 : letter == ']' || letter == '}' ? -1 : 0;
    dots = letter == '\n' || letter == ',' || letter == '=' ? 0 : dots + (letter == '.' ? 1 : 0);
    if (std::max(brackets, dots) > deepest_nesting) {
      throw InputError({fmt::format("{}:{}", file, line())},
                       fmt::format("tables and lists may nest at most {} deep", deepest_nesting));
    }
  }
}

void refuse_toml(std::string_view text, const std::string& file, std::size_t line,
                 const std::string& why) {
  const std::vector<std::string> lines = split_at(std::string(text), '\n');
  line = std::clamp<std::size_t>(line, 1, lines.size());
  const bool is_repeated = why.find("redefine") != std::string::npos;
  throw InputError({fmt::format("{}:{}", file, line)},
                   "not valid TOML: " + why + (is_repeated ? "" : hint_for(lines[line - 1])));
}

}  // namespace macirq::tb
