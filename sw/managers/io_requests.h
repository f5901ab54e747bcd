// The Device Manager's requests: queued, immediate and asynchronous.
#pragma once

#include "sw/managers/unit_table.h"

namespace macirq::sw {

/// Read, Write, Control, Status and KillIO, and the vectors jIODone, jFetch and jStash.
void install_io_requests(const Os& os);

/// Why the driver that a parameter block names can take no call, or else its DCE in `unit`.
OSErr find_open_unit(const Os& os, Address block, Address& unit);

/// How a driver's routine in C++ ends a call, with the block in A0 and the DCE in A1.
Exit end_call(Processor& cpu, OSErr result);

}  // namespace macirq::sw
