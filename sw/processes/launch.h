// The beginning and the end of a process.
#pragma once

#include "sw/processes/process.h"

namespace macirq::sw {

/// Makes the heap that partitions come from, and installs LaunchApplication and ExitToShell.
void install_launching(const Os& os, Span memory);

OSErr launch_desk_accessory(const Os& os, Address spec, Address name);

/// Gives the current process, which has not started, its heap, A5 world and stack. Returns the top
/// of that stack.
Address lay_out_partition(const Os& os, Address process);

/// The root of a process's context: runs its code until that ends, one way or another.
void run_process(const Os& os);

/// Cleans up after the current process, whose context has ended.
void bury(const Os& os, Address process);

}  // namespace macirq::sw
