#include "tb/settings/capture_rows.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "tb/settings/capture_values.h"

namespace macirq::tb::captures {
namespace {

constexpr std::size_t most_columns = 16384;  // a spreadsheet's width
constexpr std::size_t lines_to_sample = 2000;

// Such as #N/A or #VALUE!, which stand where a value was lost.
bool is_spreadsheet_error(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
  const bool is_capitals =
      cell.find_first_not_of("#/0!?ABCDEFGHIJKLMNOPQRSTUVWXYZ") == std::string_view::npos;
  return is_capitals &&
         (cell == "#N/A" || cell == "#NV" || cell.back() == '!' || cell.back() == '?');
}

char separator_in(std::string_view line) {
  line = without_blanks(line);
  char found = ',';
  char last = 0;
  bool is_quoted = false;
  for (const char letter : line) {
    is_quoted = is_quoted != (letter == '"');
    if (!is_quoted && (letter == ';' || letter == '|')) return letter;
    if (!is_quoted && letter == '\t' && last != ',') found = letter;
    if (letter != ' ' && letter != '\t') last = letter;
  }
  return found;
}

}  // namespace

std::size_t Row::first_filled() const {
  std::size_t column = 0;
  while (column < cells.size() && cells[column].empty()) ++column;
  return column;
}

InputError Rows::error(std::size_t line, const std::string& cause) const {
  return {{fmt::format("{}:{}", file_, line)}, cause};
}

bool Rows::is_at_comment() const {
  if (rest_[0] != '#' && rest_[0] != ';') return false;
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  if (line[0] == '#') return !is_spreadsheet_error(line);
  // Between semicolons it may as well be a row whose first cell is empty.
  return separator_ != ';' || (line.substr(0, 2) == "; " && line.rfind(';') == 0 &&
                               !begins_like_number(without_blanks(line.substr(1))));
}

std::string_view Rows::take_until(char end) {
  std::size_t size = 0;
  while (size < rest_.size() && rest_[size] != end && rest_[size] != '\n') ++size;
  const std::string_view taken = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return taken;
}

std::string_view Rows::take_cell() {
  const std::string_view from_here = rest_;
  const std::string_view plain = without_blanks(take_until(separator_));
  if (plain.empty() || plain[0] != '"') return plain;

  const std::string_view inside = from_here.substr(from_here.find('"') + 1);
  std::size_t end = inside.find('"');
  while (end != std::string_view::npos && inside.substr(end, 2) == "\"\"")
    end = inside.find('"', end + 2);
  if (end == std::string_view::npos) throw error(line_, "a quote is never closed");
  const std::string_view cell = inside.substr(0, end);
  rest_ = inside.substr(end + 1);
  const auto breaks = static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
  if (!without_blanks(take_until(separator_)).empty()) {
    if (breaks > 0) throw error(line_, "a quote is never closed");
    return from_here.substr(0, from_here.size() - rest_.size());  // a title that begins with one
  }
  line_ += breaks;
  return without_blanks(cell);
}

bool Rows::next(Row& row) {
  if (rest_.empty()) return false;
  const std::string_view from_here = rest_;
  row.line = ++line_;
  row.cells.clear();
  if (is_at_comment()) {
    take_until('\n');
  } else {
    row.cells.push_back(take_cell());
    while (!rest_.empty() && rest_[0] != '\n') {
      if (row.cells.size() > most_columns)
        throw error(row.line, fmt::format("there are more than {} columns", most_columns));
      rest_.remove_prefix(1);
      row.cells.push_back(take_cell());
    }
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  row.text = without_blanks(from_here.substr(0, from_here.size() - rest_.size()));
  if (!rest_.empty()) rest_.remove_prefix(1);
  return true;
}

bool Rows::next_filled(Row& row) {
  while (next(row)) {
    if (!row.cells.empty()) return true;
  }
  return false;
}

char likely_separator(std::string_view text) {
  const std::string_view first = text.substr(text.substr(0, 1) == "\"" ? 1 : 0, 5);
  if (first.size() == 5 && first.substr(0, 4) == "sep=") return first[4];

  std::map<char, double> votes = {{',', 0}};
  for (std::size_t count = 0; count < lines_to_sample && !text.empty(); ++count) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::size_t start = line.find_first_not_of(" \t,;|\"");
    if (start == std::string_view::npos || line[0] == '#') continue;
    // Words count only where no row begins with a number.
    votes[separator_in(line)] += begins_like_number(line.substr(start)) ? 1 : 1.0 / lines_to_sample;
  }
  const auto has_fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
  return std::max_element(votes.begin(), votes.end(), has_fewer)->first;
}

}  // namespace macirq::tb::captures
