// Slot interrupt queues, and VIA2's handler that polls them.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// SIntInstall, SIntRemove and the slot dispatcher.
void install_slot_interrupts(const Os& os);

/// Where a slot's handlers begin, by debug access.
Cell<Address> slot_handler_list(const Os& os, Slot slot);

/// Runs the dispatcher, for lines that fell before it was installed and so will make no edge.
void serve_waiting_slots(const Os& os);

/// Shuts the slots' interrupt out, or lets it in again.
void admit_slots(const Os& os, bool admitted);

/// Runs `steps` with no slot able to interrupt, so that they can install the handlers.
void with_slots_held(const Os& os, const std::function<void()>& steps);

/// A slot handler's queue element in the system heap, ready to install.
Address new_slot_handler(const Os& os, Address routine, std::uint8_t priority,
                         Address parameter = nil);

}  // namespace macirq::sw
