// Where things stand in a capture: its titles, its header, and the columns of time and level.
#pragma once

#include <optional>

#include "tb/settings/capture.h"
#include "tb/settings/capture_rows.h"
#include "tb/settings/capture_values.h"

namespace macirq::tb::captures {

struct Table {
  Rows data;  ///< at the first row of values
  Row first = {};
  std::vector<std::string> names = {};  ///< empty if there is no header
  std::size_t header_line = 0;
  std::optional<Step> sample_period = {};
  bool titles_mention_unit = false;

  std::string name(std::size_t column) const { return column < names.size() ? names[column] : ""; }
};

struct Columns {
  std::optional<std::size_t> time;   ///< none if each row is the next sample
  std::optional<std::size_t> level;  ///< none if each row is a request
};

/// `text` and `file` must outlive the table. Both throw InputError.
Table find_table(std::string_view text, std::string_view file, const CaptureHints& hints);
Columns find_columns(const Table& table, const CaptureHints& hints);

}  // namespace macirq::tb::captures
