#pragma once

#include <filesystem>
#include <string>

#include "tb/settings/scenario.h"

namespace macirq::tb {

/// A file that loads as `scenario`, if it is kept in `folder`. It names a built-in machine, and
/// holds only what differs from that.
std::string scenario_text(Scenario scenario, const std::string& description,
                          const std::filesystem::path& folder);

}  // namespace macirq::tb
