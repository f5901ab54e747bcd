// The checks of a VIA on a jig. Each returns what it measured, with a note of any difference from a
// real 6522 that a Macintosh would not feel.
#pragma once

#include "tb/checks/via/jig.h"

namespace macirq::tb {

std::string try_registers(ViaJig& jig);
std::string try_ports(ViaJig& jig);
std::string try_flags(ViaJig& jig);
std::string try_clearing(ViaJig& jig);
std::string try_edges(ViaJig& jig);
std::string try_timer_1(ViaJig& jig);
std::string try_timer_2(ViaJig& jig);
std::string try_shifting(ViaJig& jig);
std::string try_close_edges(ViaJig& jig);
std::string try_races(ViaJig& jig);
std::string try_vectors(ViaJig& jig);

/// One of the 32 kinds of access.
struct ViaAccess {
  via::Register reg;
  bool write;

  /// The flags that it must clear, with the PCR at 0, and those that it may. A write to the flags
  /// is taken to have none of their bits.
  unsigned clears() const;
  unsigned may_clear() const;
  void make(ViaJig& jig, unsigned value) const {
    write ? jig.write(reg, value) : void(jig.read(reg));
  }
  /// As "a read of VIA1's ORB (register 0)".
  std::string name(const ViaJig& jig) const {
    return (write ? "a write to " : "a read of ") + jig.name_of(reg);
  }
};

/// Those that a Macintosh makes in that chip's place.
std::vector<ViaAccess> every_access(const ViaJig& jig);

constexpr std::string_view misses_interrupts = "miss interrupts, or hang waiting for one";
constexpr std::string_view gets_false_interrupts = "be interrupted for nothing, or without end";

}  // namespace macirq::tb
