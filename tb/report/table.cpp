#include "tb/report/table.h"

#include <algorithm>
#include <numeric>
#include <sstream>

#include <fmt/format.h>

namespace macirq::tb {
namespace {

constexpr std::size_t gap = 2;
constexpr std::size_t narrowest_name = 12;

bool begins_character(char byte) { return (byte & 0xC0) != 0x80; }

std::size_t length(const std::string& text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), begins_character));
}

// The middle goes, since related names tend to differ at their ends.
std::string fitted(const std::string& text, std::size_t width) {
  if (length(text) <= width) return text;
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (begins_character(text[at])) starts.push_back(at);
  }
  return text.substr(0, starts[(width - 1) / 2]) + "…" +
         text.substr(starts[starts.size() - width / 2]);
}

std::string without_trailing_blanks(const std::string& line) {
  return line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
}

}  // namespace

void Table::group(std::size_t first, std::size_t last, std::string title) {
  groups_.push_back({first, last, std::move(title)});
}

std::vector<std::size_t> Table::widths() const {
  std::vector<std::size_t> widths(rows_.front().size());
  for (const Row& row : rows_) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], length(row[column]));
    }
  }
  const std::size_t rest =
      std::accumulate(widths.begin() + 1, widths.end(), gap * (widths.size() - 1));
  widths[0] =
      std::min(widths[0], std::max(page_width - std::min(rest, page_width), narrowest_name));
  return widths;
}

std::string Table::str() const {
  const std::vector<std::size_t> width = widths();
  const auto start_of = [&width](std::size_t column) {
    return std::accumulate(width.begin(), width.begin() + static_cast<std::ptrdiff_t>(column),
                           gap * column);
  };
  std::string text;
  for (const Group& group : groups_) {
    text.append(start_of(group.first) - std::min(length(text), start_of(group.first)), ' ');
    const std::size_t span = start_of(group.last) + width[group.last] - start_of(group.first);
    text += length(group.title) + 4 <= span ? fmt::format("{:-^{}}", " " + group.title + " ", span)
                                            : fmt::format("{:>{}}", group.title, span);
  }
  if (!text.empty()) text += '\n';

  for (const Row& row : rows_) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string cell = fitted(row[column], width[column]);
      const std::string padding(width[column] - length(cell), ' ');
      line += column < text_columns_ ? cell + padding : padding + cell;
      line.append(gap, ' ');
    }
    text += without_trailing_blanks(line);
  }
  return text;
}

std::string wrapped(const std::string& text, std::size_t indent) {
  std::istringstream words(text);
  std::string result;
  std::size_t column = indent;
  for (std::string word; words >> word;) {
    word = fitted(word, page_width - indent);
    if (column > indent && column + 1 + length(word) > page_width) {
      result += "\n" + std::string(column = indent, ' ');
    } else if (column > indent) {
      result += ' ';
      ++column;
    }
    result += word;
    column += length(word);
  }
  return result + "\n";
}

}  // namespace macirq::tb
