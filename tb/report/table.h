#pragma once

#include <string>
#include <vector>

namespace macirq::tb {

constexpr std::size_t page_width = 80;

/// Aligned columns for a terminal. The first is text, and is cut short if the rest need its room.
class Table {
 public:
  using Row = std::vector<std::string>;

  /// The first `text_columns` are aligned left, and the others right.
  explicit Table(Row header, std::size_t text_columns = 1)
      : rows_{std::move(header)}, text_columns_(text_columns) {}

  /// Puts a title over some columns.
  void group(std::size_t first, std::size_t last, std::string title);
  void add(Row row) { rows_.push_back(std::move(row)); }
  std::string str() const;

 private:
  struct Group {
    std::size_t first;
    std::size_t last;
    std::string title;
  };

  std::vector<std::size_t> widths() const;

  std::vector<Row> rows_;
  std::size_t text_columns_;
  std::vector<Group> groups_;
};

/// Breaks text into lines that fit the page. Each but the first is indented by `indent`, and the
/// first is taken to begin there.
std::string wrapped(const std::string& text, std::size_t indent = 0);

}  // namespace macirq::tb
