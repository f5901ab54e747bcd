#pragma once

#include "models/core/units.h"

namespace macirq::m68k {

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
  Clocks cycle{};
};

}  // namespace macirq::m68k
