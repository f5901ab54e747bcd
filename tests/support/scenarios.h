#pragma once

#include <string>
#include <vector>

#include "tb/settings/load.h"

namespace macirq::test {

/// A scenario from TOML text, with assignments as --set takes them.
inline tb::Scenario scenario(std::string_view toml, const std::vector<std::string>& sets = {}) {
  std::vector<tb::Entry> overrides;
  overrides.reserve(sets.size());
  for (const std::string& set : sets) overrides.push_back(tb::parse_override(set));
  return tb::load_scenario(tb::parse_document(toml, "test.toml"), overrides);
}

}  // namespace macirq::test
