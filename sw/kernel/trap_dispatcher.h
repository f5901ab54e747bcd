#pragma once

#include "sw/abi/traps.h"
#include "sw/kernel/os.h"

namespace macirq::sw {

/// Sets the A-line vector and both trap tables, with Unimplemented, SysError, GetTrapAddress and
/// SetTrapAddress in them.
void install_trap_dispatcher(const Os& os);

/// The entry that a running GetTrapAddress or SetTrapAddress is asked about.
Cell<Address> entry_in_question(const Os& os);

/// The A-line instruction that the running routine was reached by.
TrapWord word_being_served(Processor& cpu);

/// Points a trap's table entry at `routine`.
void set_trap(const Os& os, TrapWord word, Address routine);

}  // namespace macirq::sw
