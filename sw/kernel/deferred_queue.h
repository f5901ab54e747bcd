// The queue of deferred tasks, which every interrupt looks at on its way out.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

Address deferred_queue(const Os& os);
Cell<Address> deferred_task_list(const Os& os);
bool deferred_tasks_wait(const Os& os);

/// Runs the queue, unless a deferred task or a system VBL task was interrupted. A primary handler
/// calls it, with interrupts masked, when it is about to return to mask 0.
void run_deferred_tasks(const Os& os);

}  // namespace macirq::sw
