#pragma once

#include "tb/experiments/latency.h"
#include "tests/support/scenarios.h"

namespace macirq::test {

/// What `macirq run` gives for a scenario in TOML text.
inline tb::Json run(std::string_view toml, const std::vector<std::string>& sets = {}) {
  return tb::measure_latency(scenario(toml, sets));
}

inline std::int64_t number(const tb::Json& value) { return value.get<std::int64_t>(); }
inline Nanoseconds span(const tb::Json& value) { return Nanoseconds{number(value)}; }

}  // namespace macirq::test
