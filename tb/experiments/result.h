// A result is a JSON document from the moment that it leaves its worker; every report is made from
// that, so a table and a file cannot disagree.
#pragma once

#include <nlohmann/json.hpp>

#include "tb/platform/outcome.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

using Json = nlohmann::ordered_json;

constexpr int result_format = 1;

/// What every result begins with: its format, the settings, and which of them are not facts.
Json new_result(const Scenario& scenario);

/// Whether the work was cut short, or parts of it are missing.
inline bool is_partial(const Json& result) { return result.contains("partial"); }

/// Whether a source has a request that is still waiting, and for longer than any that was served.
inline bool is_starved(const Json& source) {
  return !source["oldest_pending_ns"].is_null() &&
         source["oldest_pending_ns"] > source["latency_ns"]["max"];
}

/// A result's "violations".
Json violations_of(const Outcome& outcome);

/// Runs each job in a worker, as run_in_workers does. One that never began gives null.
std::vector<Json> results_of(const std::vector<std::function<Json()>>& jobs, unsigned at_once);

/// As a file holds it.
std::string file_text(const Json& result);

}  // namespace macirq::tb
