#pragma once

#include <map>

#include "tb/experiments/latency.h"
#include "tb/results/json.h"
#include "tests/support/scenarios.h"

namespace macirq::test {

/// What `macirq run` gives for a scenario in TOML text.
inline tb::Json run(std::string_view toml, const std::vector<std::string>& sets = {}) {
  return tb::json_of(tb::measure_latency(scenario(toml, sets)));
}

inline tb::RunOptions traced_to(const std::string& vcd) {
  tb::RunOptions options;
  options.trace.files.push_back({vcd});
  return options;
}

inline std::int64_t number(const tb::Json& value) { return value.get<std::int64_t>(); }
inline double figure(const tb::Json& value) { return value.get<double>(); }
inline Nanoseconds span(const tb::Json& value) { return Nanoseconds{number(value)}; }

using CsvRow = std::map<std::string, std::string>;

/// For a table with no comma inside a cell.
std::vector<CsvRow> read_csv(const std::string& text);

/// The part of a source's worst latency that one cause has.
Nanoseconds worst_cause(const tb::Json& source, const std::string& cause);

}  // namespace macirq::test
