// What tells a program which Macintosh it is on, apart from Gestalt.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// What the ROM measures at start-up, for drivers' delay loops: turns in a millisecond.
struct LoopSpeeds {
  std::uint16_t dbra;
  std::uint16_t dbra_with_scc;
};

/// Low memory, and the ROM's header.
void describe_machine(const Os& os, Bytes ram_size, LoopSpeeds speeds);

/// SysEnvirons, the clock's and parameter RAM's calls, and the caches'.
void install_environment(const Os& os);

/// As Gestalt and SysEnvirons give it.
inline std::uint16_t processor_number(const Model& model) {
  return std::array<std::uint16_t, 3>{1, 3, 4}.at(raw(model.cpu));
}

/// The stack that an application gets by default.
inline std::uint32_t default_stack_size(const Model& model) {
  return model.rom.has_color_quickdraw ? 24 << 10 : 8 << 10;
}

}  // namespace macirq::sw
