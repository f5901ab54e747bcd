#include "sw/processes/switching.h"

#include "sw/abi/toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/vertical_retrace.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

// A patch holds whichever of the two routines is not in the table.
constexpr Field<Address> patched_entry{4};
constexpr Field<Address> other_routine{8};
constexpr Bytes patch_size{12};

struct Globals {
  Address first;
  std::uint32_t size;
};
constexpr std::array<Globals, 9> own_globals = {{
    {lowmem::stk_low_pt.address, 12},  // and HeapEnd and TheZone
    {lowmem::appl_limit.address, 4},
    {lowmem::appl_zone.address, 4},
    {lowmem::current_a5.address, 50},  // and CurStackBase, CurApName and CurJTOffset
    {lowmem::top_map.address, 18},     // and CurMap and ResErr
    {lowmem::sys_evt_mask.address, 2},
    {lowmem::ds_err_code.address, 2},
    {lowmem::load_trap.address, 1},
    {lowmem::seg_hi_enable.address, 1},
}};

// The system's copy lies at its A5.
void copy_globals(const Os& os, Address process, bool saving) {
  Address copy = process != nil ? process + process::globals : os.cpu.load(lowmem::system_a5);
  for (const Globals& globals : own_globals) {
    block_move(os.cpu, saving ? globals.first : copy, saving ? copy : globals.first,
               Bytes{globals.size});
    copy += globals.size;
  }
}

void swap_patches(Processor& cpu, Address process) {
  for (Address patch = cpu.load(process + process::patches); patch != nil;
       patch = cpu.load(patch + element::link)) {
    const Cell<Address> entry{cpu.load(patch + patched_entry)};
    const Address routine = cpu.load(entry);
    cpu.store(entry, cpu.load(patch + other_routine));
    cpu.store(patch + other_routine, routine);
  }
}

// To `to`, or to nowhere if that is nil.
template <class Test>
void move_tasks(Processor& cpu, Address from, Address to, const Test& is_meant) {
  masked(cpu, [&] {
    for (Address task = cpu.load(from + queue_header::head); task != nil;) {
      const Address next = cpu.load(task + element::link);
      cpu.spend(Cost::queue_step);
      if (is_meant(task) && dequeue(cpu, task, from) == OSErr::none) {
        if (to != nil) enqueue(cpu, task, to);
        const bool is_back = to == lowmem::vbl_queue;
        announce_vbl_task(cpu, task, is_back ? to : from, is_back);
      }
      task = next;
    }
  });
}

}  // namespace

void install_patch_keeping(const Os& os) {
  Processor& cpu = os.cpu;
  const Address original = Toolbox(cpu).get_trap_address(trap::set_trap_address);
  set_trap(
      os, trap::set_trap_address, cpu.define("SetTrapAddress", Role::service, [os, &cpu, original] {
        const Address process = cpu.load(lowmem::current_process);
        if (process == nil) return Exit::jump(original);
        const Cell<Address> entry = entry_in_question(os);
        const Cell<Address> link = find_link(cpu, process + process::patches, [&](Address patch) {
          return cpu.load(patch + patched_entry) == entry.address;
        });
        if (cpu.load(link) == nil) {
          const Address patch = new_system_block(os, patch_size);
          cpu.store(patch + patched_entry, entry.address);
          cpu.store(patch + other_routine, cpu.load(entry));
          cpu.store(link, patch);
        }
        return Exit::jump(original);
      }));
}

void make_current(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  const Address old = cpu.load(lowmem::current_process);
  if (old == process) return;
  cpu.spend(Cost::process_switch);
  if (old != nil) {
    const Span partition = partition_of(os, old);
    move_tasks(cpu, lowmem::vbl_queue, old + process::parked_tasks,
               [&](Address task) { return partition.holds(cpu.load(task + vbl_task::routine)); });
    swap_patches(cpu, old);
  }
  const bool has_own = process != nil && cpu.load(process + process::context) != Context::first;
  masked(cpu, [&] {
    copy_globals(os, old, true);
    copy_globals(os, has_own ? process : nil, false);
    cpu.store(lowmem::current_process, process);
    cpu.regs.a[5] = cpu.load(lowmem::current_a5);
  });
  if (process == nil) return;
  swap_patches(cpu, process);
  move_tasks(cpu, process + process::parked_tasks, lowmem::vbl_queue,
             [](Address /*task*/) { return true; });
}

void remove_patches_and_tasks(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  swap_patches(cpu, process);
  while (cpu.load(process + process::patches) != nil) {
    const Address patch = cpu.load(process + process::patches);
    cpu.store(process + process::patches, cpu.load(patch + element::link));
    system_heap(os).dispose_ptr(patch);
  }
  const Span partition = partition_of(os, process);
  for (const Address queue : vbl_queues(os)) {
    move_tasks(cpu, queue, nil, [&](Address task) {
      return partition.holds(task) || partition.holds(cpu.load(task + vbl_task::routine));
    });
  }
}

}  // namespace macirq::sw
