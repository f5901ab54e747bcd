// The Vertical Retrace Manager.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// The system queue with the 60.15 Hz handler that runs it, a queue for each slot, and the traps.
void install_vertical_retrace(const Os& os);

/// By debug access.
Address slot_vbl_queue(Processor& cpu, Slot slot);
/// The system queue, and then each slot's.
std::vector<Address> vbl_queues(const Os& os);

/// Tells listeners that a task has joined a queue, or left it.
void announce_vbl_task(Processor& cpu, Address task, Address queue, bool is_queued);

/// A VBL task record in the system heap, ready to install.
Address new_vbl_task(const Os& os, Address routine, std::int16_t count, std::int16_t phase = 0);

}  // namespace macirq::sw
