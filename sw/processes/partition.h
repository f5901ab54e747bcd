// A process's memory. Upwards: the heap, the stack, the globals, A5, and the jump table.
#pragma once

#include "sw/memory/heap.h"
#include "sw/processes/process.h"

namespace macirq::sw {

/// What an application's 'SIZE' and 'CODE' 0 ask for.
struct Needs {
  Needs(const Os& os, const File& file);

  std::uint32_t from_zero(unsigned offset) const;
  bool has_jump_table() const;

  const Resource* zero;
  std::uint32_t mode;
  std::uint32_t stack;
  Bytes preferred;
  Bytes minimum;
  /// The A5 world, the stack, and a heap with the map and the main segment in it.
  std::uint64_t least;
};

/// The heap whose blocks are partitions.
inline Heap partitions(const Os& os) { return {os, os.cpu.load(lowmem::process_zone)}; }

/// The A5 world of code that is no application.
void make_system_world(const Os& os);

/// An INIT takes the top of that memory for itself by lowering BufPtr.
void give_up_high_memory(const Os& os);

/// Gives the current process, which has not started, its heap, A5 world and stack. Returns the top
/// of that stack.
Address lay_out_partition(const Os& os, Address process);

}  // namespace macirq::sw
