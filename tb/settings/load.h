#pragma once

#include "tb/settings/document.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Resolves every setting: `overrides`, from the command line, win over the scenario, and that
/// wins over its machine. An override may be "machine", or reach into a list, as "card.adc.period".
/// Throws InputError.
Scenario load_scenario(Document scenario, const std::vector<Entry>& overrides = {},
                       const api::Additions* additions = nullptr);

/// The hardware as Apple built it.
Machine stock_machine(const Model& model);

/// Splits "KEY=VALUE". Quotes around the value are allowed, and not needed.
Entry parse_override(const std::string& assignment);

}  // namespace macirq::tb
