#pragma once

#include <functional>

#include "tb/programs/rom_file.h"
#include "tb/results/rom.h"

namespace macirq::tb {

/// Reads a declaration ROM as the Slot Manager would, but goes on after a fault. It asks for no
/// byte outside `size`, and ends whatever they hold.
RomResult inspect_rom(std::int64_t size, const std::function<std::uint8_t(std::int64_t)>& byte_at);
RomResult inspect_rom(const RomFile& file);

}  // namespace macirq::tb
