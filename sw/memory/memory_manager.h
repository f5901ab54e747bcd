// As much of the Memory Manager as the managers of processes need.
#pragma once

#include "sw/memory/heap.h"

namespace macirq::sw {

/// Makes the system heap, and installs the traps.
void install_memory_manager(const Os& os);

inline Heap system_heap(const Os& os) { return {os, system_zone}; }
/// The current application's if the address is in that, and otherwise the system's.
Heap heap_holding(const Os& os, Address address);

/// A cleared block of the system heap, which can be given back. It bombs if there is no room.
Address new_system_block(const Os& os, Bytes size);

/// Tells the rules that handles may have moved, or been locked or unlocked.
void note_heap_change(const Os& os);

}  // namespace macirq::sw
