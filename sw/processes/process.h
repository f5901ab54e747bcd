// What the parts of the Process Manager share.
#pragma once

#include "sw/kernel/rules.h"
#include "sw/memory/process_record.h"

namespace macirq::sw {

/// Thrown to end the running process, and caught at the root of its context.
struct ProcessExit {};

/// The record of the process with that number, or nil.
Address find_process(const Os& os, Serial serial);

/// The same from a serial number in memory, which may be that of the current process.
Address process_at(const Os& os, Address number);

Span partition_of(const Os& os, Address process);
const std::string& name_of_process(const Os& os, Address process);

/// What the latency from a WakeUpProcess to its application is reported as.
inline std::string wake_name(const std::string& application) { return application + ".wake"; }

}  // namespace macirq::sw
