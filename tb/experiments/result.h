// A result is a JSON document from the moment that it leaves its worker; every report is made from
// that, so a table and a file cannot disagree.
#pragma once

#include <nlohmann/json.hpp>

#include "tb/settings/scenario.h"

namespace macirq::tb {

using Json = nlohmann::ordered_json;

constexpr int result_format = 1;

/// What every result begins with: its format, the settings, and which of them are not facts.
Json new_result(const Scenario& scenario);

}  // namespace macirq::tb
