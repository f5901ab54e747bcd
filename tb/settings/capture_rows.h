// The CSV of a capture: separators, quotes and comments. Nothing is copied, for a capture may have
// millions of rows.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tb/text/input_error.h"

namespace macirq::tb::captures {

/// The separator of a file that has one column.
constexpr char no_separator = '\n';

struct Row {
  std::size_t line = 0;
  std::string_view text;
  /// Without quotes and blanks, up to the last that is filled. A comment has none.
  std::vector<std::string_view> cells;

  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
  std::size_t first_filled() const;
};

/// A position in a text, which must outlive it. A copy reads on by itself.
class Rows {
 public:
  Rows(std::string_view text, char separator, std::string_view file)
      : rest_(text), separator_(separator), file_(file) {}

  /// False at the end. Throws InputError.
  bool next(Row& row);
  /// The same, but passes over comments and empty rows.
  bool next_filled(Row& row);

  char separator() const { return separator_; }
  InputError error(std::size_t line, const std::string& cause) const;

 private:
  bool is_at_comment() const;
  std::string_view take_until(char end);
  std::string_view take_cell();

  std::string_view rest_;
  char separator_;
  std::string_view file_;
  std::size_t line_ = 0;
};

/// The one that `sep=` names, or that most rows of numbers have. A comma if there is no other,
/// though it may yet prove to be a decimal mark.
char likely_separator(std::string_view text);

}  // namespace macirq::tb::captures
