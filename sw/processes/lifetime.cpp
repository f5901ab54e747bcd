#include "sw/processes/lifetime.h"

#include <algorithm>

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/devices.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/events.h"
#include "sw/processes/hooks.h"
#include "sw/processes/partition.h"
#include "sw/processes/switching.h"

namespace macirq::sw {
namespace {

// It is opened, and closed when it is told to quit.
void run_accessory(const Os& os, Address process) {
  AppToolbox toolbox(os.cpu);
  const Address handle =
      get_resource(os, os_type("DRVR"), os.cpu.load(process + process::accessory));
  if (handle == nil) os.bomb(Bomb::memory_full, "the desk accessory does not fit in its partition");
  toolbox.with(trap::h_lock, handle);
  const Address unit = open_driver(os, stripped(os.cpu.load(Cell<Address>{handle})));
  const Local record(os.cpu, event::size);
  const bool needs_time = has_flag(os, unit, driver::needs_time);
  const std::uint32_t sleep =
      needs_time ? std::max<std::uint32_t>(os.cpu.load(unit + dce::delay), 1) : 60;
  while (!toolbox.wait_next_event(record.address, sleep) ||
         os.cpu.load(record.address + event::where) != raw(event::quit_application)) {
  }
  close_driver(os, unit);
}

struct Ending {
  bool has_exited = false;
  std::optional<std::int16_t> error;
};

// A system error in its own code ends the process alone. One in an interrupt is the machine's.
template <class Steps>
Ending run_to_end(const Os& os, const std::string& name, const Steps& steps) {
  Processor& cpu = os.cpu;
  const Registers at_root = cpu.regs;
  Ending ending;
  try {
    steps();
  } catch (const ProcessExit&) {
    if (cpu.at_interrupt_time()) throw GuestCrash("an application was ended at interrupt time");
    ending.has_exited = true;
  } catch (const SystemError& crash) {
    if (cpu.at_interrupt_time()) throw;
    ending.error = crash.number();
    os.rules.report("crash", name + " ended with " + crash.what());
  }
  os.rules.note_exit();
  cpu.set_sr(cpu.sr().in_exception());
  cpu.regs = at_root;
  cpu.set_mask(Level::none);
  if (ending.error) cpu.store(lowmem::ds_err_code, *ending.error);
  return ending;
}

// The Process Manager removes VBL tasks alone. The others stay, and would run in freed memory. The
// processor's own exceptions are left out, as each application is recalled to have its own.
void report_leftovers(const Os& os, Address process) {
  const Span partition = partition_of(os, process);
  for (const Hook& hook : all_hooks(os)) {
    if (hook.record < lowmem::vectors[vector::spurious].address) continue;
    if (partition.holds(hook.record) || partition.holds(hook.routine) ||
        partition.holds(os.cpu.destination_of(hook.routine)))
      os.rules.report_leftover(name_of_process(os, process), describe(hook), hook.record);
  }
}

}  // namespace

void install_exit_to_shell(const Os& os) {
  set_trap(os, trap::exit_to_shell, os.subroutine("ExitToShell", Role::service, [&cpu = os.cpu] {
    if (cpu.load(lowmem::current_process) == nil)
      throw GuestCrash("ExitToShell was called, and no application is running");
    throw ProcessExit{};
  }));
}

// Every way out goes through ExitToShell, so that a patch of that can tidy up.
void run_process(const Os& os) {
  Processor& cpu = os.cpu;
  const Address process = cpu.load(lowmem::current_process);
  const std::string& name = name_of_process(os, process);
  const Activity running(cpu, cpu.events().name(name), Role::foreground);
  std::optional<std::uint32_t> d0;
  const Ending ending = run_to_end(os, name, [&] {
    const bool is_accessory = (cpu.load(process + process::mode) & mode::desk_accessory) != 0;
    is_accessory ? run_accessory(os, process) : cpu.call(AppToolbox(cpu).jump_table_entry(0));
    d0 = cpu.regs.d[0];
  });
  bool has_crashed = ending.error.has_value();
  if (!ending.has_exited)
    has_crashed |=
        run_to_end(os, name, [&cpu] { cpu.trap(trap::exit_to_shell); }).error.has_value();
  cpu.events().emit(ProgramEnd{cpu.time(), name, d0, has_crashed});
  cpu.store(process + process::has_ended, 1);
}

void bury(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  const Span partition = partition_of(os, process);
  const Serial serial = cpu.load(process + process::serial);
  const std::int32_t error = cpu.load(lowmem::ds_err_code);
  cpu.spend(Cost::process_launch);
  remove_patches_and_tasks(os, process);
  if (cpu.load(lowmem::restart_pending) == 0) {
    dismiss_drivers(os, partition);
    report_leftovers(os, process);
  }
  abandon_resource_files(os, partition);
  make_current(os, nil);

  cpu.store(
      find_link(cpu, lowmem::first_process, [process](Address one) { return one == process; }),
      cpu.load(process + element::link));
  for (const auto role : {lowmem::front_process, lowmem::last_background_process}) {
    if (cpu.load(role) == process) cpu.store(role, nil);
  }
  // The front process may have been told to suspend for this one, and must then resume.
  if (cpu.load(lowmem::next_front_process) == process)
    cpu.store(lowmem::next_front_process, cpu.load(lowmem::front_process));
  const Address launcher = find_process(os, cpu.load(process + process::launcher));
  if (launcher != nil && (cpu.load(launcher + process::mode) & mode::app_died) != 0) {
    send_message(os, launcher,
                 core_event(event::application_died, {to_bits(error), 0, raw(serial)}));
  }
  discard_messages(os, process);
  os.rules.remove_world(partition.first);
  partitions(os).dispose_ptr(partition.first);
  system_heap(os).dispose_ptr(process);
  note_heap_change(os);
}

}  // namespace macirq::sw
