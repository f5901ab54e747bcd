#include "sw/abi/traps.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/memory_traps.h"

namespace macirq::sw {
namespace {

constexpr MemoryResult count_of(Bytes size) { return static_cast<MemoryResult>(size); }

MemoryResult largest_after_compacting(const Heap& heap) {
  heap.compact();
  return count_of(heap.largest_free());
}

MemoryResult purge_for(const Heap& heap, Bytes wanted) {
  while (heap.largest_free() < wanted) {
    if (!heap.purge_one()) return failure(OSErr::memory_full);
  }
  return 0;
}

// Code that runs outside any application has the system heap for its own, and cannot limit that.
MemoryResult set_application_limit(const Os& os) {
  const Address limit = stripped(os.cpu.regs.a[0]);
  const Heap heap(os, os.cpu.load(lowmem::appl_zone));
  if (heap.zone() == system_zone) return 0;
  if (limit < heap.limit() && !heap.set_limit(limit)) return failure(OSErr::memory_full);
  os.cpu.store(lowmem::appl_limit, limit);
  return 0;
}

void install_room_queries(const Os& os) {
  Processor& cpu = os.cpu;
  offer_memory_trap(os, TrapWord{0xA01C}, "FreeMem",
                    [os] { return count_of(heap_for_allocation(os).free_bytes()); });
  const auto compact = [os] { return largest_after_compacting(heap_for_allocation(os)); };
  offer_memory_trap(os, TrapWord{0xA061}, "MaxBlock", compact);
  offer_memory_trap(os, TrapWord{0xA04C}, "CompactMem", compact);
  offer_memory_trap(os, TrapWord{0xA04D}, "PurgeMem",
                    [os] { return purge_for(heap_for_allocation(os), Bytes{os.cpu.regs.d[0]}); });
  offer_memory_trap(os, TrapWord{0xA11D}, "MaxMem", [os, &cpu] {
    const Heap heap = heap_for_allocation(os);
    while (heap.purge_one()) {
    }
    cpu.regs.a[0] = Address{raw(heap.room_to_grow())};
    return largest_after_compacting(heap);
  });
  // It purges nothing, so its largest block is one that can be had for sure.
  offer_memory_trap(os, TrapWord{0xA162}, "PurgeSpace", [os, &cpu] {
    const Heap heap = heap_for_allocation(os);
    cpu.regs.a[0] = nil + largest_after_compacting(heap);
    return count_of(heap.free_bytes()) + count_of(heap.purgeable_bytes());
  });
  offer_memory_trap(os, TrapWord{0xA065}, "StackSpace", [&cpu] {
    return std::max(from_bits<MemoryResult>(cpu.regs.sp() - cpu.load(lowmem::heap_end)), 0);
  });
}

}  // namespace

void install_zones(const Os& os) {
  Processor& cpu = os.cpu;
  offer_memory_trap(os, TrapWord{0xA11A}, "GetZone", [&cpu] {
    cpu.regs.a[0] = cpu.load(lowmem::the_zone);
    return 0;
  });
  offer_memory_trap(os, TrapWord{0xA01B}, "SetZone", [&cpu] {
    cpu.store(lowmem::the_zone, cpu.regs.a[0]);
    return 0;
  });
  const auto zone_of = [os, &cpu] {
    cpu.regs.a[0] = heap_holding(os, cpu.regs.a[0]).zone();
    return 0;
  };
  offer_memory_trap(os, TrapWord{0xA126}, "HandleZone", zone_of);
  offer_memory_trap(os, TrapWord{0xA148}, "PtrZone", zone_of);
  offer_memory_trap(os, TrapWord{0xA04B}, "SetGrowZone", [os] {
    heap_for_allocation(os).set_grow_zone(os.cpu.regs.a[0]);
    return 0;
  });
  offer_memory_trap(os, trap::more_masters, "MoreMasters",
                    [os] { return unless_full(heap_for_allocation(os).add_masters()); });
  // New blocks go as low as they can anyway.
  offer_memory_trap(os, trap::resrv_mem, "ResrvMem", [os] {
    const Heap heap = heap_for_allocation(os);
    const Address room = heap.new_ptr(Bytes{os.cpu.regs.d[0]});
    if (room != nil) heap.dispose_ptr(room);
    return unless_full(room != nil);
  });
  offer_memory_trap(os, trap::max_appl_zone, "MaxApplZone", [os] {
    const Heap heap(os, os.cpu.load(lowmem::appl_zone));
    if (const Bytes more = heap.room_to_grow(); more != Bytes{})
      heap.set_limit(heap.limit() + raw(more));
    return 0;
  });
  offer_memory_trap(os, trap::set_appl_limit, "SetApplLimit",
                    [os] { return set_application_limit(os); });
  install_room_queries(os);
}

}  // namespace macirq::sw
