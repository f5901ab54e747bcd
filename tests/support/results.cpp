#include "tests/support/results.h"

#include <sstream>

namespace macirq::test {
namespace {

std::vector<std::string> cells_of(std::string line) {
  line.erase(std::remove(line.begin(), line.end(), '"'), line.end());
  std::vector<std::string> cells;
  std::istringstream in(line + ",");
  for (std::string cell; std::getline(in, cell, ',');) cells.push_back(cell);
  return cells;
}

}  // namespace

std::vector<CsvRow> read_csv(const std::string& text) {
  std::istringstream lines(text);
  std::string line;
  std::getline(lines, line);
  const std::vector<std::string> header = cells_of(line);
  std::vector<CsvRow> rows;
  while (std::getline(lines, line)) {
    const std::vector<std::string> cells = cells_of(line);
    CsvRow& row = rows.emplace_back();
    for (std::size_t n = 0; n < header.size(); ++n) row[header[n]] = cells.at(n);
  }
  return rows;
}

Nanoseconds worst_cause(const tb::Json& source, const std::string& cause) {
  for (const tb::Json& part : source["worst"]["causes"]) {
    if (part["cause"] == cause) return span(part["ns"]);
  }
  return {};
}

}  // namespace macirq::test
