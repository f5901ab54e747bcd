// The Memory Manager.
#pragma once

#include "sw/memory/heap.h"

namespace macirq::sw {

/// Makes the system heap, and installs the traps.
void install_memory_manager(const Os& os);

inline Heap system_heap(const Os& os) { return {os, system_zone}; }
inline Heap current_heap(const Os& os) { return {os, stripped(os.cpu.load(lowmem::the_zone))}; }
/// An application's if the address is in one, and otherwise the system's.
Heap heap_holding(const Os& os, Address address);

/// Where a handle's block is now.
inline Address contents_of(Processor& cpu, Address handle) {
  return stripped(cpu.load(Cell<Address>{handle}));
}
/// It bombs if there is no room.
Address new_cleared_handle(const Os& os, const Heap& heap, Bytes size);

/// A cleared block of the system heap, which can be given back. It bombs if there is no room.
Address new_system_block(const Os& os, Bytes size);

/// Tells the rules that handles may have moved, or been locked or unlocked.
void note_heap_change(const Os& os);

}  // namespace macirq::sw
