#pragma once

#include "models/core/clock.h"

namespace macirq::hw {

/// When a 68000 cycle that is answered with /VPA ends: after the next whole cycle of E, so 10 to 19
/// processor clocks from its start.
inline Time end_of_peripheral_cycle(const Clock& e, Time start) {
  return e.edge(e.next_edge(start) + 1_clk);
}

}  // namespace macirq::hw
