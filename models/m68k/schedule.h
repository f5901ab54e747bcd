#pragma once

#include <cstdint>

namespace macirq::m68k {

/// Where the work of a 68020's or 68030's instruction lies among its bus cycles, in clocks, as far
/// as the opcode tells. The cycles themselves take what the hardware gives them. All is 0 for a
/// 68000, whose instructions count their own clocks.
struct Schedule {
  std::int16_t work = 0;
  std::uint8_t head = 0;         ///< of the work: it may overlap the end of an earlier write
  std::uint8_t after_read = 0;   ///< of the work: it follows the operand's read
  std::uint8_t slack = 0;        ///< of that: it may overlap the read's wait states
  std::uint8_t hit = 0;          ///< a read that the data cache serves; 0 for one of RAM's cycles
  std::uint8_t after_write = 0;  ///< from the start of a write until the processor runs on
  std::uint8_t full_format = 0;  ///< further work, if an index word turns out to have that format
};

}  // namespace macirq::m68k
