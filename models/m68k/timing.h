// The 68020's own work for an instruction: Motorola's time for a hit in the cache with no overlap,
// less 3 clocks for each bus cycle in it. The core makes those cycles, and fetches what the cache
// misses, at the speed of the real memory. The figures are second-hand, from emulators' tables.
#pragma once

#include "models/m68k/addressing.h"

namespace macirq::m68k {

struct Timing {
  /// Which of Motorola's tables of effective addresses is to be added.
  enum class Add : std::uint8_t {
    nothing,
    fetch,
    immediate_and_fetch,
    calculate,
    word_and_calculate,
    jump
  };

  int in_register;
  int in_memory = in_register;
  Add add = Add::nothing;
  bool is_long = false;
};

/// A time from the tables, less its bus cycles.
constexpr int less_cycles(int clocks, int cycles) { return clocks - 3 * cycles; }

int own_clocks(const Timing& timing, Mode mode);
int own_clocks_of_move(Mode from, Mode to, bool is_long);

}  // namespace macirq::m68k
