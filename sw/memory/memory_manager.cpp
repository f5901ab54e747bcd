#include "sw/memory/memory_manager.h"

#include <algorithm>

#include "sw/abi/traps.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/memory_traps.h"
#include "sw/memory/process_record.h"

namespace macirq::sw {
namespace {

// A heap begins large. Programs that want more stack lower ApplLimit, often with no call.
void follow_application_limit(const Os& os) {
  const Address limit = os.cpu.peek(lowmem::appl_limit);
  if (limit < os.cpu.peek(lowmem::heap_end) && os.cpu.peek(lowmem::current_process) != nil)
    Heap(os, os.cpu.load(lowmem::appl_zone)).set_limit(limit);
}

MemoryResult new_block(const Os& os, bool relocatable) {
  Processor& cpu = os.cpu;
  const Bytes size{cpu.regs.d[0]};
  const bool cleared = (cpu.regs.d[1] & trap::clear_bit) != 0;
  const Heap heap = heap_for_allocation(os);
  const Address made = relocatable ? heap.new_handle(size) : heap.new_ptr(size);
  cpu.regs.a[0] = made;
  if (made == nil) return failure(OSErr::memory_full);
  const Address data = relocatable ? cpu.peek(Cell<Address>{made}) : made;
  if (cleared) clear_block(cpu, data, size);
  if (cpu.try_peek(Cell<TrapWord>{cpu.last_instruction()}) == from_bits<TrapWord>(cpu.regs.d[1]))
    cpu.symbols.note_block(cpu.last_instruction(), data, size);
  return 0;
}

using BlockAction = std::function<MemoryResult(const Heap&, Address handle, Address data)>;

// A disposed handle's master pointer is in the free list, and so leads to no block of its own.
void offer_handle_trap(const Os& os, TrapWord word, std::string_view name, BlockAction action,
                       bool takes_empty = false) {
  offer_memory_trap(os, word, name, [os, action = std::move(action), takes_empty] {
    const Address handle = stripped(os.cpu.regs.a[0]);
    if (handle == nil) return failure(OSErr::nil_handle);
    const Heap heap = heap_holding(os, handle);
    if (!heap.holds(handle)) return failure(OSErr::free_block);
    const Address data = stripped(os.cpu.load(Cell<Address>{handle}));
    if (data == nil && !takes_empty) return failure(OSErr::nil_handle);
    if (data != nil && (!heap.holds(data) || heap.is_free(data) || heap.handle_of(data) != handle))
      return failure(OSErr::free_block);
    return action(heap, handle, data);
  });
}

void offer_pointer_trap(const Os& os, TrapWord word, std::string_view name, BlockAction action) {
  offer_memory_trap(os, word, name, [os, action = std::move(action)] {
    const Address data = stripped(os.cpu.regs.a[0]);
    const Heap heap = heap_holding(os, data);
    return heap.holds(data) && !heap.is_free(data) ? action(heap, nil, data)
                                                   : failure(OSErr::free_block);
  });
}

void install_handle_states(const Os& os) {
  Processor& cpu = os.cpu;
  const auto offer_change = [&](TrapWord word, std::string_view name, std::uint8_t bit, bool set) {
    offer_handle_trap(os, word, name, [os, &cpu, bit, set](const Heap&, Address handle, Address) {
      cpu.modify(state_of(os, handle),
                 [=](unsigned old) { return set ? old | bit : old & ~unsigned{bit}; });
      return 0;
    });
  };
  offer_change(trap::h_lock, "HLock", handle_state::locked, true);
  offer_change(trap::h_unlock, "HUnlock", handle_state::locked, false);
  offer_change(trap::h_purge, "HPurge", handle_state::purgeable, true);
  offer_change(trap::h_no_purge, "HNoPurge", handle_state::purgeable, false);
  offer_change(TrapWord{0xA067}, "HSetRBit", handle_state::resource, true);
  offer_change(TrapWord{0xA068}, "HClrRBit", handle_state::resource, false);
  offer_handle_trap(
      os, trap::h_get_state, "HGetState",
      [os, &cpu](const Heap&, Address handle, Address) { return cpu.load(state_of(os, handle)); });
  offer_handle_trap(os, trap::h_set_state, "HSetState",
                    [os, &cpu](const Heap&, Address handle, Address) {
                      cpu.store(state_of(os, handle), from_bits<std::uint8_t>(cpu.regs.d[0]));
                      return 0;
                    });
  offer_handle_trap(os, trap::move_h_hi, "MoveHHi",
                    [os, &cpu](const Heap& heap, Address handle, Address) {
                      if ((cpu.load(state_of(os, handle)) & handle_state::locked) != 0)
                        return failure(OSErr::locked);
                      heap.move_high(handle);
                      return 0;
                    });
}

void install_resizing(const Os& os) {
  const auto resize = [&cpu = os.cpu](const Heap& heap, Address, Address data) {
    return unless_full(heap.resize(data, Bytes{cpu.regs.d[0]}));
  };
  offer_pointer_trap(os, TrapWord{0xA020}, "SetPtrSize", resize);
  offer_handle_trap(os, trap::set_handle_size, "SetHandleSize", resize);
  const auto offer_emptying = [&os](TrapWord word, std::string_view name, bool refills) {
    const auto action = [os, refills](const Heap& heap, Address handle, Address data) {
      if (data != nil && (os.cpu.load(state_of(os, handle)) & handle_state::locked) != 0)
        return failure(OSErr::not_purgeable);
      heap.empty(handle);
      return unless_full(!refills || heap.refill(handle, Bytes{os.cpu.regs.d[0]}));
    };
    offer_handle_trap(os, word, name, action, true);
  };
  offer_emptying(TrapWord{0xA02B}, "EmptyHandle", false);
  offer_emptying(TrapWord{0xA027}, "ReallocHandle", true);
  offer_memory_trap(os, TrapWord{0xA166}, "NewEmptyHandle", [os] {
    return unless_full((os.cpu.regs.a[0] = heap_for_allocation(os).new_empty_handle()) != nil);
  });
}

// There is no virtual memory: all is held and locked already, at its logical address.
void install_physical_memory(const Os& os) {
  Processor& cpu = os.cpu;
  set_trap(os, trap::memory_dispatch, os.service("MemoryDispatch", [os, &cpu] {
    os.note_unmodelled("MemoryDispatch");
    constexpr std::uint16_t get_physical = 5;
    const auto selector = from_bits<std::uint16_t>(cpu.regs.d[0]);
    // LockMemory, UnlockMemory and LockMemoryContiguous
    if (m68k::Caches* caches = cpu.caches(); caches != nullptr && selector >= 2 && selector <= 4)
      caches->count_lock(selector == 3 ? -1 : 1);
    if (selector != get_physical)
      return selector < get_physical ? OSErr::none : OSErr::bad_parameter;
    // A logical address and a count, and then as many physical ones as A1 allows.
    const Cell<std::uint32_t> table{cpu.regs.a[0]};
    if (cpu.regs.a[1] != nil) {
      const Address first = stripped(Address{cpu.load(table[0])});
      cpu.store(table[2], raw(first));
      cpu.store(table[3], cpu.modify(table[1], [](std::uint32_t) { return 0; }));
      cpu.store(table[0], raw(first) + cpu.load(table[3]));
    }
    cpu.regs.a[0] = Address{1};
    return OSErr::none;
  }));
  set_trap(os, trap::defer_user_fn, os.service("DeferUserFn", [&cpu] {
    cpu.call(std::exchange(cpu.regs.a[0], Address{cpu.regs.d[0]}));
    return OSErr::none;
  }));
}

}  // namespace

void offer_memory_trap(const Os& os, TrapWord word, std::string_view name,
                       std::function<MemoryResult()> body) {
  set_trap(os, word, os.subroutine(name, Role::service, [os, body = std::move(body)] {
    note_heap_change(os);
    follow_application_limit(os);
    const MemoryResult result = body();
    note_heap_change(os);
    os.cpu.store(lowmem::mem_err, static_cast<std::int16_t>(std::min(result, 0)));
    os.cpu.regs.d[0] = to_bits(result);
  }));
}

Heap heap_for_allocation(const Os& os) {
  const bool in_system = (os.cpu.regs.d[1] & trap::system_heap_bit) != 0;
  return in_system ? system_heap(os) : current_heap(os);
}

Heap heap_holding(const Os& os, Address address) {
  const Heap own(os, os.cpu.load(lowmem::appl_zone));
  if (own.holds(address)) return own;
  if (stripped(address) < first_partition) return system_heap(os);
  for (const Address process : peek_list(os.cpu, lowmem::first_process)) {
    const Heap other(os, os.cpu.load(process + process::partition));
    if (other.holds(address)) return other;
  }
  return system_heap(os);
}

Address new_cleared_handle(const Os& os, const Heap& heap, Bytes size) {
  const Address handle = heap.new_handle(size);
  if (handle == nil) os.bomb(Bomb::memory_full, "the heap is full");
  clear_block(os.cpu, os.cpu.load(Cell<Address>{handle}), size);
  return handle;
}

Address new_system_block(const Os& os, Bytes size) {
  const Address block = system_heap(os).new_ptr(size);
  if (block == nil) os.bomb(Bomb::memory_full, "the system heap is full");
  clear_block(os.cpu, block, size);
  note_heap_change(os);
  return block;
}

void note_heap_change(const Os& os) {
  os.rules.note_heap_change([os] {
    UnsafeBlocks blocks;
    system_heap(os).list_unsafe(blocks);
    for (const Address process : peek_list(os.cpu, lowmem::first_process))
      Heap(os, os.cpu.peek(process + process::partition)).list_unsafe(blocks);
    for (std::vector<Span>* list : {&blocks.unlocked, &blocks.free}) {
      std::sort(list->begin(), list->end(),
                [](const Span& a, const Span& b) { return a.first < b.first; });
    }
    return blocks;
  });
}

void install_memory_manager(const Os& os) {
  Processor& cpu = os.cpu;
  Heap::create(os, {system_zone, system_limit});
  for (const auto zone : {lowmem::sys_zone, lowmem::the_zone, lowmem::appl_zone})
    cpu.store(zone, system_zone);
  cpu.store(lowmem::appl_limit, system_limit);

  const auto size_of = [](const Heap& heap, Address, Address data) {
    return static_cast<MemoryResult>(heap.size_of(data));
  };
  offer_memory_trap(os, trap::new_ptr, "NewPtr", [os] { return new_block(os, false); });
  offer_memory_trap(os, trap::new_handle, "NewHandle", [os] { return new_block(os, true); });
  offer_pointer_trap(os, trap::get_ptr_size, "GetPtrSize", size_of);
  offer_handle_trap(os, trap::get_handle_size, "GetHandleSize", size_of);
  offer_pointer_trap(os, trap::dispose_ptr, "DisposePtr",
                     [](const Heap& heap, Address, Address data) {
                       heap.dispose_ptr(data);
                       return 0;
                     });
  offer_handle_trap(
      os, trap::dispose_handle, "DisposeHandle",
      [](const Heap& heap, Address handle, Address) {
        heap.dispose_handle(handle);
        return 0;
      },
      true);
  offer_pointer_trap(os, trap::recover_handle, "RecoverHandle",
                     [&cpu](const Heap& heap, Address, Address data) {
                       cpu.regs.a[0] = heap.handle_of(data);
                       return 0;
                     });
  install_handle_states(os);
  install_resizing(os);
  install_zones(os);
  if (os.model.has_32_bit_mode() && os.version >= OsVersion::v7_0) install_physical_memory(os);
  set_trap(os, trap::block_move, os.service("BlockMove", [&cpu] {
    const auto size = static_cast<Bytes>(std::max(from_bits<std::int32_t>(cpu.regs.d[0]), 0));
    cpu.symbols.note_copy(cpu.regs.a[0], cpu.regs.a[1], size);
    block_move(cpu, cpu.regs.a[0], cpu.regs.a[1], size);
    const bool is_only_data = (cpu.regs.d[1] & 0x200) != 0;  // BlockMoveData
    if (raw(size) > 12 && !is_only_data) cpu.clear_caches();
    return OSErr::none;
  }));
}

}  // namespace macirq::sw
