// What the Memory Manager's traps have in common.
#pragma once

#include "sw/memory/heap.h"

namespace macirq::sw {

/// An error, or else a size or a state. It goes in D0.
using MemoryResult = std::int32_t;

constexpr MemoryResult failure(OSErr error) { return raw(error); }
constexpr MemoryResult unless_full(bool had_room) {
  return failure(had_room ? OSErr::none : OSErr::memory_full);
}

/// It sets MemErr too.
void offer_memory_trap(const Os& os, TrapWord word, std::string_view name,
                       std::function<MemoryResult()> body);

/// The system's if the trap word says so, and else TheZone.
Heap heap_for_allocation(const Os& os);

/// The traps that are about a whole heap.
void install_zones(const Os& os);

}  // namespace macirq::sw
