#pragma once

#include "tb/settings/load.h"

namespace macirq::bench {

inline tb::Scenario builtin(const std::string& name, Time duration,
                            const std::vector<tb::Entry>& overrides = {}) {
  tb::Scenario scenario = tb::load_scenario(
      tb::open_document({"", name, {}}, {}, tb::builtin_scenarios(), "scenario"), overrides);
  scenario.duration = duration;
  return scenario;
}

}  // namespace macirq::bench
