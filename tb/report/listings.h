#pragma once

#include "tb/checks/check.h"
#include "tb/settings/builtin.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Each built-in's name and description, under a title.
std::string builtins_listing(const std::string& title, const std::vector<Builtin>& builtins);

/// Each check's name, and what the OS relies on.
std::string checks_listing(const Checks& checks);

/// Each setting's value, origin and source.
std::string settings_listing(const Scenario& scenario);

}  // namespace macirq::tb
