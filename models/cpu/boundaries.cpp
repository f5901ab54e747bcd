#include "models/cpu/boundaries.h"

#include <algorithm>

#include "models/cpu/processor.h"

namespace macirq {

Clocks Boundaries::change_ipl(Clocks clock, Level level) {
  const Clocks seen = ipl_.change(clock, level);
  attention_ = std::min(attention_, ipl_.next_change());
  return seen;
}

// A loop and not a recursion, so that a storm of interrupts does not deepen the host's stack.
void Boundaries::take_interrupts(Processor& cpu) {
  for (;;) {
    const Clocks now = own_clock(cpu.clocks());
    const Level level = ipl_.take(now, cpu.sr().mask());
    attention_ = ipl_.next_change();
    if (cpu.events().wanted<Boundary>()) {
      attention_ = now;  // so that none is skipped
      cpu.events().emit(Boundary{cpu.time(), cpu.sr().mask()});
    }
    if (level == Level::none) return;
    if (now < posted_until_ + IplSampler::delay && ipl_.will_fall_below(level))
      cpu.events().emit(Reentry{cpu.time(), level});
    cpu.calls_.interrupt(level);
    ++interrupts_taken_;
  }
}

// Each step is a whole number of instructions, so the boundaries lie where they would if every one
// were visited.
void Boundaries::run_stretch(Processor& cpu, Clocks work, Clocks end, bool until_interrupted) {
  QuantumKeeper& keeper = cpu.bus_unit_.keeper;
  const unsigned taken = interrupts_taken_;
  constexpr Clocks longest_sleep{1 << 24};  // so that its end is a time that can be written
  while (work > 0_clk && keeper.now() < end && (!until_interrupted || interrupts_taken_ == taken)) {
    const Clocks instruction = cpu.costs_[Cost::instruction];
    const Clocks quiet = std::clamp(std::min(first_to_matter(), end) - keeper.now(), 1_clk,
                                    std::min(work, longest_sleep));
    Clocks step = std::min(round_up(quiet, instruction), work);
    if (!keeper.has_room_for(step)) step = cpu.sleep(step, instruction);
    work -= step;
    keeper.pass(step);
    cpu.boundary();
  }
}

}  // namespace macirq
