#include "tb/settings/capture_table.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/text/text.h"

namespace macirq::tb::captures {
namespace {

constexpr std::size_t most_titles = 1000;

using Names = std::vector<std::string>;

Names names_in(const Row& row) { return {row.cells.begin(), row.cells.end()}; }

template <class Test>
std::optional<std::size_t> first_named(const Names& names, const Test& test) {
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (test(Heading(names[column]))) return column;
  }
  return std::nullopt;
}

bool is_of_times(const Heading& heading) {
  return (heading.says_time || heading.unit) && !heading.says_interval;
}

std::optional<std::size_t> named_time_column(const Names& names) {
  const auto column = first_named(names, is_of_times);
  return column ? column : first_named(names, [](const Heading& h) { return h.says_samples; });
}

// A row that goes on from the names above it with their units, as "ms," under "Time,Level".
bool is_row_of_units(const Row& row, const Names& names) {
  const std::optional<std::size_t> time = first_named(names, is_of_times);
  return time && row.cells.size() <= names.size() && Heading(row[*time]).is_only_unit;
}

// Scripts often write the header as a comment: "# time_us,level".
void take_header_from_comment(Table& table, const Row& comment) {
  Row row;
  const std::string_view text = comment.text.substr(1);
  if (text.find_first_of("\":") != std::string_view::npos) return;
  Rows(text, table.data.separator(), "").next(row);
  if (row.cells.size() != table.first.cells.size() || !named_time_column(names_in(row))) return;
  table.names = names_in(row);
  table.header_line = comment.line;
}

// sigrok heads every channel "logic", and names them in "; Channels (2/8): D0, NMRQ".
void take_channel_names(Table& table, std::string_view comment) {
  const std::size_t colon = comment.find("): ");
  if (comment.substr(0, 12) != "; Channels (" || colon == std::string_view::npos) return;
  const Names channels = split_at(std::string(comment.substr(colon + 2, 10'000)), ',');
  if (table.names.empty()) table.names.assign(table.first.cells.size(), "logic");
  if (channels.size() > table.names.size()) return;
  auto name = table.names.end() - static_cast<std::ptrdiff_t>(channels.size());
  for (const std::string& channel : channels) {
    if (*name == "logic") *name = trimmed(channel);
    ++name;
  }
}

bool begins_values(const Row& row, const Names& names) {
  const std::string_view first = row[row.first_filled()];
  if (is_time(first) || std::all_of(row.cells.begin(), row.cells.end(), level_in)) return true;
  // A label or a date may stand before the time.
  const std::optional<std::size_t> time = first_named(names, is_of_times);
  return time && is_time(row[*time]);
}

// A damaged first row of values must not pass for a header, or a request would be lost unseen.
bool is_damaged(const Row& row, const Names& above) {
  if (named_time_column(names_in(row))) return false;
  if (named_time_column(above) && (above.size() > 1 || Heading(above[0]).unit) &&
      row.cells.size() <= above.size())
    return true;
  const std::string first = lower(row[row.first_filled()]);
  const std::string last_word = first.substr(first.find_last_of(" ~<>=") + 1);
  const bool ends_in_fraction = is_time(last_word) && last_word.find_first_of(".,") != first.npos;
  const Names lost = {"nan", "na", "n/a", "null", "none", "inf", "-inf", "infinity", "?"};
  return begins_like_number(first) || first[0] == '#' || ends_in_fraction ||
         std::count(lost.begin(), lost.end(), first) > 0 || level_in(row.cells.back());
}

Table table_at(Rows rows) {
  Table table{rows};
  std::vector<Row> titles;
  for (Row& row = table.first;; table.data = rows) {
    if (!rows.next(row)) throw rows.error(std::max<std::size_t>(row.line, 1), "there are no times");
    if (!row.cells.empty() && begins_values(row, table.names)) break;
    if (row.text.empty()) continue;
    if (titles.size() == most_titles)
      throw rows.error(row.line, "there are no times in the rows up to here");
    titles.push_back({row.line, row.text, {}});
    if (row.cells.empty() || row[0].substr(0, 4) == "sep=") continue;
    if (is_row_of_units(row, table.names)) {
      for (std::size_t column = 0; column < row.cells.size(); ++column) {
        if (Heading(row[column]).unit) table.names[column] += fmt::format(" {}", row[column]);
      }
    } else if (row.text.find_first_not_of("-=_+|,; \t") != std::string_view::npos) {  // not a rule
      Row next;
      const bool is_last = !Rows(rows).next_filled(next) || begins_values(next, {});
      if (is_last && is_damaged(row, table.names)) {
        const std::size_t time = named_time_column(table.names).value_or(row.first_filled());
        throw rows.error(row.line, in_quotes(std::string(row[time])) + " is not a time");
      }
      table.names = names_in(row);
      table.header_line = row.line;
    }
  }
  const bool is_title = table.names.size() == 1 && table.first.cells.size() > 1;
  if (is_title && !named_time_column(table.names)) table.names.clear();
  if (table.names.empty() && !titles.empty()) take_header_from_comment(table, titles.back());
  for (const Row& title : titles) {
    take_channel_names(table, title.text);
    if (!table.sample_period) table.sample_period = sample_period_in(title.text);
    const std::optional<Step> unit = Heading(title.text).unit;
    table.titles_mention_unit |= unit && unit->span != one_second;
  }
  return table;
}

// Whether the commas of a table that was split at them are inside its numbers after all.
bool is_one_column(const Table& table, const CaptureHints& hints) {
  const bool ends_in_unit = table.names.size() == 2 && Heading(table.names[0]).says_time &&
                            Heading(table.names[1]).is_only_unit;  // "Time, ms"
  if (ends_in_unit) return true;
  if (table.names.size() > 1) return false;

  // After so many rows that fit a level, one that does not is as likely a slip.
  constexpr int convincing = 16;
  int fit_both = 0;
  Row row;
  for (Rows rows = table.data; fit_both < convincing && rows.next_filled(row);) {
    if (row.cells.size() == 1) continue;
    const bool ends_in_level = row.cells.back() == "0" || row.cells.back() == "1";
    if (!is_time(row.text) || row[0].empty()) return false;
    if (!ends_in_level) return true;
    if (row[0].find('.') != std::string_view::npos) return false;
    ++fit_both;
  }
  if (fit_both == 0 || table.sample_period) return false;
  if (hints.column) return trimmed(*hints.column) == "1";
  if (named_time_column(table.names)) return true;
  throw table.data.error(
      table.first.line,
      in_quotes(std::string(table.first.text)) +
          " could be a time and a level, or a time with a decimal comma; add a header, or set "
          "replay_column to \"2\" for the first or \"1\" for the second");
}

// What a column holds, over all rows.
struct Survey {
  std::size_t filled = 0;
  std::size_t levels = 0;
  bool changes = false;
  bool falls = false;
  bool counts_rows = true;
  bool is_one_word = true;  // or empty; a number or a level is no word
  bool is_high = false;
  std::string_view word;
  __int128_t last_count = 0;

  void add(std::string_view cell) {
    if (const std::optional<bool> level = level_in(cell)) {
      changes |= levels > 0 && *level != is_high;
      falls |= is_high && !*level;
      is_high = *level;
      ++levels;
    }
    if (counts_rows) {
      const std::optional<Number> count = number_in(cell, '.');
      counts_rows = count && count->looks_whole && count->suffix.empty() &&
                    (filled == 0 || count->digits == last_count + 1);
      if (count) last_count = count->digits;
    }
    if (filled++ == 0) word = cell;
    is_one_word = is_one_word && levels == 0 && cell == word && !begins_like_number(cell);
  }
};

std::vector<Survey> survey(const Table& table) {
  std::vector<Survey> columns(table.names.size());
  Row row;
  for (Rows rows = table.data; rows.next_filled(row);) {
    const bool overflows = table.names.size() > 1 && row.cells.size() > table.names.size() &&
                           begins_like_number(row.cells.back());
    const bool is_split_number = table.names.empty() && rows.separator() == ',' &&
                                 row.cells.size() > 2 && row[1].size() > 1 &&
                                 is_time(fmt::format("{},{}", row[0], row[1])) &&
                                 row[0].find('.') == std::string_view::npos;
    if (overflows || is_split_number) {
      throw rows.error(row.line,
                       fmt::format("{} {}; if a number has a comma, put it in quotes or part the "
                                   "columns with semicolons",
                                   in_quotes(std::string(row.text)),
                                   overflows ? "has more values than the header has names"
                                             : "has commas that could part columns or decimals"));
    }
    if (row.cells.size() > columns.size()) columns.resize(row.cells.size());
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (!row[column].empty()) columns[column].add(row[column]);
    }
  }
  return columns;
}

using Choice = std::vector<std::size_t>;

std::string listed(const Table& table, const Choice& columns) {
  constexpr std::size_t longest = 20;
  Names items;
  for (const std::size_t column : columns) {
    if (items.size() == longest) return fmt::format("{}, ...", fmt::join(items, ", "));
    const std::string name = table.name(column);
    items.push_back(name.empty() ? std::to_string(column + 1) : in_quotes(name));
  }
  return fmt::to_string(fmt::join(items, ", "));
}

// Keeps those that pass, unless none does.
template <class Test>
void prefer(Choice& columns, const Test& test) {
  Choice passed;
  std::copy_if(columns.begin(), columns.end(), std::back_inserter(passed), test);
  if (!passed.empty()) columns = passed;
}

std::size_t line_of_names(const Table& table) {
  return table.header_line > 0 ? table.header_line : table.first.line;
}

// A name goes before a number, for some analysers name their channels 0, 1, 2.
std::size_t hinted_column(const Table& table, const Choice& filled, const std::string& hint) {
  const std::string wanted = lower(trimmed(hint));
  Choice named;
  std::copy_if(filled.begin(), filled.end(), std::back_inserter(named), [&](std::size_t column) {
    return !wanted.empty() && lower(table.name(column)) == wanted;
  });
  if (named.size() == 1) return named[0];
  if (named.size() > 1) {
    throw table.data.error(line_of_names(table), "several columns are named " + in_quotes(hint) +
                                                     "; give replay_column a number, from 1");
  }
  for (const std::size_t column : filled) {
    if (std::to_string(column + 1) == wanted) return column;
  }
  throw table.data.error(line_of_names(table),
                         fmt::format("replay_column is {}, but the columns with values are {}",
                                     in_quotes(hint), listed(table, filled)));
}

std::optional<std::size_t> level_column(const Table& table, const std::vector<Survey>& columns,
                                        Choice choice) {
  prefer(choice, [&](auto c) { return lower(table.name(c)).find("nmrq") != std::string::npos; });
  prefer(choice, [&](auto c) { return columns[c].levels * 2 >= columns[c].filled; });
  prefer(choice, [&](auto c) { return columns[c].changes; });
  if (choice.empty()) return std::nullopt;
  if (choice.size() == 1) return choice[0];
  throw table.data.error(
      line_of_names(table),
      "which column is /NMRQ? Set replay_column to one of " + listed(table, choice));
}

}  // namespace

Table find_table(std::string_view text, std::string_view file, const CaptureHints& hints) {
  const char separator = likely_separator(text);
  Table table = table_at({text, separator, file});
  if (separator == ',' && is_one_column(table, hints)) return table_at({text, no_separator, file});
  return table;
}

Columns find_columns(const Table& table, const CaptureHints& hints) {
  const std::vector<Survey> columns = survey(table);
  Choice filled;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (columns[column].filled > 0) filled.push_back(column);
  }

  Columns found{named_time_column(table.names), std::nullopt};
  if (!found.time) {
    const Survey& first = columns[filled[0]];
    const bool is_sampled = first.levels == first.filled && (table.sample_period || first.falls);
    if (!is_sampled) found.time = filled[0];
  }
  if (found.time && Heading(table.name(*found.time)).says_interval) {
    throw table.data.error(line_of_names(table),
                           in_quotes(table.name(*found.time)) +
                               " names intervals, but a capture needs times from its start");
  }

  // Saleae Logic 1 can give each channel a column of times, all of the same name.
  const auto is_time_column = [&](std::size_t column) {
    return found.time && (column == found.time || (!table.name(column).empty() &&
                                                   table.name(column) == table.name(*found.time)));
  };
  if (hints.column) {
    const std::size_t column = hinted_column(table, filled, *hints.column);
    if (is_time_column(column)) return {column, std::nullopt};
    found.level = column;
  } else {
    Choice others;
    for (std::size_t column = 0; column < columns.size(); ++column) {
      const Heading heading(table.name(column));
      const bool is_index = column < found.time && columns[column].counts_rows;
      const bool is_aside = is_index || heading.says_note || columns[column].is_one_word;
      if (!is_time_column(column) && (heading.says_level || !is_aside)) others.push_back(column);
    }
    found.level = level_column(table, columns, others);
  }
  for (std::size_t column = 0; column < found.level; ++column) {
    if (is_time_column(column)) found.time = column;
  }
  return found;
}

}  // namespace macirq::tb::captures
