#pragma once

#include "tb/results/rom.h"

namespace macirq::tb {

/// What a declaration ROM holds, and what is wrong with it.
std::string rom_report(const RomResult& result);

}  // namespace macirq::tb
