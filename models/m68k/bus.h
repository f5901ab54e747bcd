#pragma once

#include <array>
#include <optional>

#include "models/chips/ram_timing.h"

namespace macirq::m68k {

using Byte = std::uint8_t;
using Word = std::uint16_t;
using Long = std::uint32_t;

/// What one burst brings: the sixteen bytes from a multiple of 16.
using Line = std::array<Byte, 16>;

/// The `size` bytes at `at`, of the aligned long that holds them.
constexpr Long part_of(Long whole, Long at, unsigned size) {
  return whole << 8 * (at & 3) >> 8 * (4 - size);
}
constexpr Long with_part(Long whole, Long at, unsigned size, Long part) {
  return whole ^ (part_of(whole, at, size) ^ part) << 8 * (4 - size) >> 8 * (at & 3);
}

enum class Access : std::uint8_t { read, write, fetch };

enum class FunctionCode : std::uint8_t {
  user_data = 1,
  user_program = 2,
  supervisor_data = 5,
  supervisor_program = 6,
};

/// A bus cycle that did not complete. The core catches it, and takes the exception.
struct Fault {
  enum class Kind : std::uint8_t { bus_error = 2, address_error = 3 };  ///< the vector
  Kind kind;
  std::uint32_t address;
  FunctionCode code;
  bool write;
};

/// What lies outside the core. Each cycle begins at `now` and moves that on to its end.
class Bus {
 public:
  virtual ~Bus() = default;

  /// One cycle, within one aligned bus word. Either may throw a Fault.
  virtual std::uint32_t read(Clocks& now, std::uint32_t address, unsigned size,
                             FunctionCode code) = 0;
  virtual void write(Clocks& now, std::uint32_t address, unsigned size, FunctionCode code,
                     std::uint32_t value) = 0;
  /// The 68030 asks whether it may cache an address.
  virtual bool is_cachable(std::uint32_t /*address*/) const { return true; }
  /// And then for its line in a burst. Memory that cannot burst declines, in no time.
  virtual std::optional<Line> read_line(Clocks& /*now*/, std::uint32_t /*address*/) {
    return std::nullopt;
  }
  /// What the program asked for, which with a cache is not what the cycles move. No cycle that is
  /// still to come begins before `now`.
  virtual void show(Clocks /*now*/, std::uint32_t /*address*/, unsigned /*size*/,
                    Access /*access*/) {}
  /// The 68000's cycle for an odd address, which has no strobe.
  virtual void abandon(Clocks& now, const Fault& /*fault*/) { now += 4_clk; }
  /// Returns the vector.
  virtual std::uint8_t acknowledge(Clocks& now, Level level) = 0;
  /// Whether the host runs what is at this address. It is asked only where there is no instruction.
  virtual bool is_host_code(std::uint32_t /*address*/) const { return false; }
};

/// Plain memory from address 0, which the core reaches without the Bus.
struct DirectMemory {
  std::uint8_t* bytes = nullptr;
  std::uint32_t size = 0;
  Clocks cycle{};               ///< the shortest
  RamTiming* timing = nullptr;  ///< if they differ
};

}  // namespace macirq::m68k
