// The Device Manager's requests: queued, immediate and asynchronous.
#pragma once

#include "sw/managers/unit_table.h"

namespace macirq::sw {

/// Read, Write, Control, Status and KillIO, and the vectors jIODone, jFetch and jStash.
void install_io_requests(const Os& os);

/// Drivers have the negative reference numbers.
bool is_for_file(const Os& os, Address block);
/// Ends the File Manager's call whose block is in A0, at once even if it is asynchronous.
OSErr refuse_file_call(const Os& os, std::string_view name, OSErr error);

/// Why the driver that a parameter block names can take no call, or else its DCE in `unit`.
OSErr find_open_unit(const Os& os, Address block, Address& unit);

/// How a driver's routine in C++ ends a call, with the block in A0 and the DCE in A1.
Exit end_call(Processor& cpu, OSErr result);

}  // namespace macirq::sw
