// How Motorola's tables give the times of the 68020 and the 68030, and how those become a Schedule.
#pragma once

#include "models/m68k/addressing.h"

namespace macirq::m68k {

/// The 68030's time for an address or an operation. Its head may overlap the tail before it.
struct Part {
  int head;
  int tail;
  int clocks;
};

/// An operation that is in the instruction cache. The 68020's time counts 3 clocks for each of its
/// bus cycles, and the 68030's counts 2.
struct Work {
  int m68020;
  Part m68030;
  int reads = 0;
  int writes = 0;
};

struct Timing {
  /// Which of the tables of effective addresses is to be added.
  enum class Add : std::uint8_t {
    nothing,
    fetch,
    immediate_and_fetch,
    calculate,
    word_and_calculate,
    jump
  };

  Add add;
  Work in_register;
  Work in_memory = in_register;  ///< or immediate
  bool is_long = false;          ///< of an immediate

  constexpr Timing of_long() const { return {add, in_register, in_memory, true}; }
};

Schedule schedule_of(CpuType type, const Timing& timing, Mode mode = Mode::data);
Schedule schedule_of_move(CpuType type, Mode from, Mode to, bool is_long);

}  // namespace macirq::m68k
