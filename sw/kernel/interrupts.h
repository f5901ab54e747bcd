#pragma once

#include "models/chips/register_maps.h"
#include "sw/kernel/os.h"

namespace macirq::sw {

/// Sets the autovectors to the primary handlers. Until a driver takes it, every secondary handler
/// is system error 13, and so is every level that the machine does not use.
void install_interrupts(const Os& os);

/// Makes `handler` the secondary handler of one of a VIA's sources, and enables that source. It is
/// called with the VIA's address in A1, and must clear its own flag.
void take_via_source(const Os& os, Address via, via::Source source, Address handler);

/// The same for the SCC. The handler gets the chip's read address in A0 and write address in A1.
void take_scc_source(const Os& os, scc::Cause cause, Address handler);

/// Waits for interrupts, at a portable's idle speed if the machine has one.
void idle_until(const Os& os, Clocks end, bool or_interrupted = false);

/// Makes the access to a VIA that clears the flag behind `source`, and tells listeners.
template <class Access>
void clear_via_request(Processor& cpu, Name source, const Access& access) {
  cpu.instruction([&] {
    access();
    cpu.events().emit(Clear{cpu.time(), source});
  });
}

}  // namespace macirq::sw
