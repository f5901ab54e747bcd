#include "tb/settings/capture.h"

#include <utility>

#include <fmt/format.h>

#include "tb/host/files.h"
#include "tb/settings/capture_table.h"
#include "tb/settings/encoding.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace captures {
namespace {

constexpr unsigned most_megabytes = 256;
constexpr std::size_t most_requests = 10'000'000;
constexpr Picoseconds longest_capture = Time{24h * 30}.count();
constexpr Picoseconds latest_start = Time{1h}.count();

std::string shown(std::string_view cell) { return in_quotes(std::string(cell)); }

// East Asian keyboards type digits and brackets in forms of their own, U+FF01 to U+FF5E.
std::string without_wide_forms(std::string text) {
  std::size_t kept = std::min(text.find('\xEF'), text.size());
  for (std::size_t at = kept; at < text.size(); ++kept) {
    const auto bits = [&](std::size_t offset) { return text[at + offset] & 0x3F; };
    const int code = text[at] == '\xEF' && at + 2 < text.size() ? bits(1) << 6 | bits(2) : 0;
    const bool is_wide = code >= 0xF01 && code <= 0xF5E;
    text[kept] = is_wide ? static_cast<char>(code - 0xF01 + '!') : text[at];
    at += is_wide ? 3 : 1;
  }
  text.resize(kept);
  return text;
}

// The unit that the file or the user gives to bare numbers, or to rows if there are no times.
std::optional<Step> stated_unit(const Table& table, const Columns& columns,
                                const CaptureHints& hints) {
  const std::string name = columns.time ? table.name(*columns.time) : "";
  const Heading heading(name);
  const bool counts_samples =
      !columns.time || (heading.says_samples && !heading.unit && !heading.says_time);
  const std::optional<Step> own = counts_samples ? table.sample_period : heading.unit;
  if (!hints.unit) return own;
  const std::int64_t hint = hints.unit->count();
  if (hint <= 0) throw table.data.error(table.first.line, "replay_unit must be more than zero");
  if (own && Picoseconds{hint} * own->parts != own->span) {
    throw table.data.error(counts_samples ? table.first.line : table.header_line,
                           fmt::format("replay_unit contradicts {}; leave it out",
                                       counts_samples ? "the sample rate" : shown(name)));
  }
  return Step{hint};
}

// The first number that can be read in only one way settles it for the column.
char decimal_mark(const Table& table, std::size_t column, std::optional<Step> unit) {
  std::optional<Row> doubtful;
  __int128_t last_whole = 0;
  Row row;
  for (Rows rows = table.data; rows.next_filled(row);) {
    const auto by_point = time_in(row[column], '.');
    const auto by_comma = time_in(row[column], ',');
    if (by_point.has_value() != by_comma.has_value()) return by_point ? '.' : ',';
    if (!by_point || !by_comma || doubtful) continue;
    if (row[column].find_first_of(".,") == std::string_view::npos) {
      last_whole = by_point->number.digits;
    } else {
      doubtful = row;
      if (by_point->unit) unit = by_point->unit;
    }
  }
  if (!doubtful) return '.';

  const std::string_view cell = (*doubtful)[column];
  const char mark = cell[cell.find_first_of(".,")];
  const char other = mark == '.' ? ',' : '.';
  const WrittenTime grouped = time_in(cell, other).value_or(WrittenTime{});
  if (!grouped.number.looks_whole) return mark;                                      // 1.234E-03
  if (last_whole >= 100 && grouped.number.digits < last_whole * 1000) return other;  // 750, 1,000
  const bool suits_separator = table.data.separator() == (mark == '.' ? ',' : ';') &&
                               (mark == ',' || doubtful->cells.size() > 1);
  // Nobody counts a capture in thousands of whole seconds.
  const bool is_in_seconds = unit && unit->span / unit->parts >= one_second;
  if (suits_separator || is_in_seconds || (mark == '.' && grouped.unit)) return mark;
  throw table.data.error(
      doubtful->line,
      fmt::format("the {} in {} could part thousands or decimals; {}give this number a "
                  "fourth decimal, or save the times without grouping",
                  mark == '.' ? "point" : "comma", shown(cell),
                  unit ? "" : "set replay_unit = \"s\" if these are seconds, or else "));
}

// Analysers write seconds with a fraction. Anything else could be in any unit.
std::optional<Step> evident_unit(const Table& table, std::size_t column, char mark) {
  const Heading heading(table.name(column));
  if (heading.has_unknown_unit || table.titles_mention_unit) return std::nullopt;
  if (heading.says_samples && !heading.says_time) return std::nullopt;
  bool has_fraction = false;
  Row row;
  for (Rows rows = table.data; rows.next_filled(row);) {
    const std::optional<WrittenTime> time = time_in(row[column], mark);
    if (time && time->unit) return std::nullopt;
    has_fraction |= time && !time->number.looks_whole;
  }
  return has_fraction ? std::optional(Step{one_second}) : std::nullopt;
}

// Gives each row in turn its time from the capture's start.
class Timing {
 public:
  Timing(const Table& table, const Columns& columns, const CaptureHints& hints)
      : rows_(table.data), column_(columns.time), unit_(stated_unit(table, columns, hints)) {
    if (!column_) return;
    mark_ = decimal_mark(table, *column_, unit_);
    if (!unit_) unit_ = evident_unit(table, *column_, mark_);
  }

  Nanoseconds next(const Row& row) {
    const Picoseconds time = column_ ? written(row.line, row[*column_]) : sampled(row.line);
    if (count_++ == 0) {
      origin_ = time < 0 || time > latest_start ? time : 0;
    } else if (time < last_) {
      throw rows_.error(row.line,
                        fmt::format("the time goes backwards: {} is before that of line {}",
                                    shown(row[column_.value_or(0)]), last_line_));
    }
    last_ = time;
    last_line_ = row.line;
    if (time - origin_ > longest_capture)
      throw rows_.error(row.line, "the capture is longer than 30 days; is its unit right?");
    return Nanoseconds{(static_cast<std::int64_t>(time - origin_) + 500) / 1000};
  }

 private:
  Picoseconds sampled(std::size_t line) const {
    if (unit_) return Picoseconds{count_} * unit_->span / unit_->parts;
    throw rows_.error(line,
                      "there are levels, but neither times nor a sample rate; set replay_unit to "
                      "the time between rows");
  }

  Picoseconds written(std::size_t line, std::string_view cell) const {
    if (cell.empty()) throw rows_.error(line, "the time is missing");
    const std::optional<WrittenTime> time = time_in(cell, mark_);
    if (!time) {
      throw rows_.error(line, shown(cell) + (is_time(cell) ? " has another decimal mark than the "
                                                             "times before it"
                                                           : " is not a time"));
    }
    if (time->number.digits == 0) return 0;
    const std::optional<Step> unit = time->unit ? time->unit : unit_;
    if (!unit) {
      throw rows_.error(
          line, "the unit of " + shown(cell) + " is not clear; set replay_unit, as to \"us\"");
    }
    if (const std::optional<Picoseconds> exact = time->number.times(*unit)) return *exact;
    throw rows_.error(line, shown(cell) + " is too large");
  }

  Rows rows_;
  std::optional<std::size_t> column_;
  std::optional<Step> unit_;
  char mark_ = '.';
  std::int64_t count_ = 0;
  Picoseconds origin_ = 0;
  Picoseconds last_ = 0;
  std::size_t last_line_ = 0;
};

bool is_high_in(const Table& table, const Row& row, std::size_t column) {
  if (const std::optional<bool> level = level_in(row[column])) return *level;
  if (row[column].empty()) throw table.data.error(row.line, "the level is missing");
  throw table.data.error(row.line,
                         shown(row[column]) +
                             " is not a level, such as 0, 1, L or H; set replay_column to the "
                             "column of levels, or to that of times if every row is a request");
}

std::vector<Nanoseconds> requests_in(const Table& table, const CaptureHints& hints) {
  const Columns columns = find_columns(table, hints);
  Timing timing(table, columns, hints);
  std::vector<Nanoseconds> requests;
  bool was_high = false;  // so the first row is no edge
  Row row;
  for (Rows rows = table.data; rows.next_filled(row);) {
    if (columns.time && row[*columns.time].empty() &&
        (!columns.level || row[*columns.level].empty()))
      continue;  // another column is longer
    const Nanoseconds time = timing.next(row);
    if (columns.level) {
      const bool is_high = is_high_in(table, row, *columns.level);
      if (!std::exchange(was_high, is_high) || is_high) continue;
    }
    if (requests.size() == most_requests)
      throw rows.error(row.line, "there are more than 10 million requests");
    requests.push_back(time);
  }
  if (!requests.empty()) return requests;
  throw table.data.error(
      table.first.line,
      columns.level ? fmt::format("there is no request: the level in column {} never falls from "
                                  "high to low",
                                  *columns.level + 1)
                    : "there is no request: the column of times is empty");
}

}  // namespace
}  // namespace captures

std::vector<Nanoseconds> read_capture(const std::filesystem::path& path,
                                      const CaptureHints& hints) {
  return parse_capture(read_file(path, captures::most_megabytes), path.string(), hints);
}

std::vector<Nanoseconds> parse_capture(std::string bytes, const std::string& file,
                                       const CaptureHints& hints) {
  if (bytes.size() > std::size_t{captures::most_megabytes} << 20)
    throw InputError({file},
                     fmt::format("the file is larger than {} MB", captures::most_megabytes));
  // Workbooks, and the analysers' own files, are zip archives or begin like these.
  for (const std::string_view mark : {"PK\x03\x04", "\xD0\xCF\x11\xE0", "<SALEAE>", "\x1F\x8B"}) {
    if (bytes.compare(0, mark.size(), mark) == 0)
      throw InputError({file}, "this is not a text file; export the capture as CSV");
  }
  const std::string text = captures::without_wide_forms(as_utf8(std::move(bytes), file));
  return captures::requests_in(captures::find_table(text, file, hints), hints);
}

}  // namespace macirq::tb
