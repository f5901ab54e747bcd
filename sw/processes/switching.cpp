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
    {lowmem::cur_ap_ref_num.address, 54},  // and CurrentA5, CurStackBase, CurApName and CurJTOffset
    {lowmem::top_map_hndl.address, 18},    // and CurMap, ResLoad and ResErr
    {lowmem::sys_evt_mask.address, 2},
    {lowmem::app_parm_handle.address, 6},  // and DSErrCode
    {lowmem::load_trap.address, 1},
    {lowmem::seg_hi_enable.address, 1},
}};

// The system's copy lies above its A5.
void copy_globals(const Os& os, Address process, bool saving) {
  Address copy = process != nil ? process + process::globals : os.cpu.load(lowmem::system_a5) + 4;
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

template <class Action>
void for_each_task(Processor& cpu, Address queue, const Action& action) {
  masked(cpu, [&] {
    for (Address task = cpu.load(queue + queue_header::head); task != nil;
         task = cpu.load(task + element::link)) {
      cpu.spend(Cost::queue_step);
      action(task);
    }
  });
}

// The Vertical Retrace Manager passes over them, by where their code is. This tells listeners.
void note_tasks_of(const Os& os, Address process, bool are_enabled) {
  const Span partition = partition_of(os, process);
  for_each_task(os.cpu, lowmem::vbl_queue, [&](Address task) {
    if (partition.holds(os.cpu.load(task + vbl_task::routine)))
      announce_vbl_task(os.cpu, task, lowmem::vbl_queue, are_enabled);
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
  if (old != nil) swap_patches(cpu, old);
  const bool has_own = process != nil && cpu.load(process + process::context) != Context::first;
  masked(cpu, [&] {
    if (old != nil) note_tasks_of(os, old, false);
    copy_globals(os, old, true);
    copy_globals(os, has_own ? process : nil, false);
    cpu.store(lowmem::current_process, process);
    cpu.regs.a[5] = cpu.load(lowmem::current_a5);
    if (process != nil) note_tasks_of(os, process, true);
  });
  if (process != nil) swap_patches(cpu, process);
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
    for_each_task(cpu, queue, [&](Address task) {
      if (!partition.holds(task) && !partition.holds(cpu.load(task + vbl_task::routine))) return;
      dequeue(cpu, task, queue);
      announce_vbl_task(cpu, task, queue, false);
    });
  }
}

}  // namespace macirq::sw
