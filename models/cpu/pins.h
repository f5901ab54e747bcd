#pragma once

#include "models/m68k/registers.h"

namespace macirq {

/// What the 68030 may do with an address: I/O and NuBus are never cached.
enum class Caching : std::uint8_t { never, by_longs, by_bursts };

/// What the processor needs from outside: its bus, and the simulation kernel.
class ProcessorPins {
 public:
  /// One bus cycle within one aligned bus word, or a burst of a line. It advances the time, and may
  /// throw BusError.
  virtual void bus_cycle(Address address, std::uint8_t* bytes, unsigned size, bool write) = 0;
  /// The acknowledge cycle. Returns the vector number.
  virtual std::uint8_t acknowledge(Level level) = 0;
  virtual void debug_access(Address address, std::uint8_t* bytes, std::uint32_t size,
                            bool write) = 0;
  virtual Caching caching_of(Address address) const = 0;
  virtual void set_addressing(Addressing mode) = 0;
  /// Lets the rest of the machine catch up with the local time, and then begins a new quantum.
  virtual void sync() = 0;
  /// Lets the machine run for `span` from the local time, or only for as many whole `step`s as it
  /// takes for a change of /IPL to be seen. Returns how long that was.
  virtual Clocks sleep(Clocks span, Clocks step) = 0;

 protected:
  ~ProcessorPins() = default;
};

}  // namespace macirq
