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

Cell<Address> trap_entry(const Os& os, TrapWord word);
/// The Plus and SE have half the Toolbox table, so there a later trap would take an earlier one's
/// entry.
bool has_room_for(const Os& os, TrapWord word);

/// Points a trap's table entry at `routine`. It takes no time, so that the phases at time zero do
/// not depend on how many traps there are.
void set_trap(const Os& os, TrapWord word, Address routine);

/// Whether its entry leads to 68k code. By debug access.
bool is_patched(const Os& os, TrapWord word);

/// System error 12, for one of the many routines behind a trap.
[[noreturn]] void refuse_selector(const Os& os, std::string_view trap_name, std::uint32_t selector);

}  // namespace macirq::sw
