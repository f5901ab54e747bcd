// The ways out of guest code that never return. They unwind to the root of their context, and no
// destructor on the way may spend guest time. Do not spend any inside a `catch` either: contexts
// are coroutines that share the C++ runtime's record of the exception being handled.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "models/m68k/registers.h"

namespace macirq {

/// A mistake of the guest that ends the run, as a result and not as a failure of the simulator.
class GuestCrash : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The crash that a Macintosh shows with a bomb and a number.
class SystemError : public GuestCrash {
 public:
  SystemError(std::int16_t number, const std::string& cause)
      : GuestCrash("system error " + std::to_string(number) + ": " + cause), number_(number) {}

  std::int16_t number() const { return number_; }

 private:
  std::int16_t number_;
};

/// A processor exception; its system error number is one less than its vector.
class ProcessorFault : public SystemError {
 public:
  ProcessorFault(std::uint8_t vector, const std::string& cause)
      : SystemError(static_cast<std::int16_t>(vector - 1), cause) {}
};

/// Nothing answered a bus cycle, or something refused it. Code that probes for a card catches it.
class BusError : public ProcessorFault {
 public:
  explicit BusError(Address address)
      : ProcessorFault(vector::bus_error, "bus error at " + to_string(address)) {}
};

}  // namespace macirq
