// A process from its first instruction to its end.
#pragma once

#include "sw/processes/process.h"

namespace macirq::sw {

void install_exit_to_shell(const Os& os);

/// The root of a process's context: runs its code until that ends, one way or another.
void run_process(const Os& os);

/// Cleans up after the current process, whose context has ended.
void bury(const Os& os, Address process);

}  // namespace macirq::sw
