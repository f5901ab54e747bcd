#pragma once

#include "hw/board/board.h"
#include "tb/settings/scenario.h"

namespace macirq::tb {

/// Writes what the main screen shows now as a PNG file. Throws std::system_error.
void write_screenshot(const std::string& path, hw::Board& board, const Scenario& scenario);

}  // namespace macirq::tb
