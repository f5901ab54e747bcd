#include "sw/processes/shutdown.h"

#include "models/chips/register_maps.h"
#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pins.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/devices.h"
#include "sw/memory/memory_manager.h"
#include "sw/processes/scheduler.h"

namespace macirq::sw {
namespace {

constexpr std::uint16_t endings = shutdown_step::power_off | shutdown_step::restart;

template <class Test>
Address take_procedure(const Os& os, const Test& is_it) {
  Processor& cpu = os.cpu;
  const Address entry =
      cpu.load(find_link(cpu, lowmem::shutdown_queue + queue_header::head, is_it));
  if (entry == nil) return nil;
  const Address routine = cpu.load(entry + shutdown_entry::routine);
  dequeue(cpu, entry, lowmem::shutdown_queue);
  system_heap(os).dispose_ptr(entry);
  return routine;
}

// From 7.0, an ending's flag beside an earlier step's limits the procedure to that ending.
void run_procedures(const Os& os, std::uint16_t step, std::uint16_t ending) {
  const auto is_due = [&](Address entry) {
    const std::uint16_t flags = os.cpu.load(entry + shutdown_entry::flags);
    const bool is_limited = os.version >= OsVersion::v7_0 && (flags & endings) != 0;
    return (flags & step) != 0 && (!is_limited || (flags & ending) != 0);
  };
  for (Address routine = nil; (routine = take_procedure(os, is_due)) != nil;) {
    os.cpu.regs.d[0] = step;
    os.cpu.call(routine);
  }
}

void turn_off(const Os& os) {
  Processor& cpu = os.cpu;
  if (!os.model.has_soft_power) {
    os.note("alert", "You may now switch off the computer.");
  } else if (os.model.has_rbv()) {
    cpu.store(Cell<std::uint8_t>{os.model.via2 + rbv::port_b},
              static_cast<std::uint8_t>(~via2_pins::power_on));
  } else {
    drive_port_b(cpu, os.model.via2, via2_pins::power_on, 0);
  }
  cpu.idle_until(never);
}

// There is no scrap and no volume, so those two steps have nothing to do.
void shut_down(const Os& os, std::uint16_t ending) {
  run_procedures(os, shutdown_step::drivers, ending);
  os.note("shutdown", "good-bye to drivers");
  say_good_bye(os);
  os.note("shutdown", "save the scrap");
  run_procedures(os, shutdown_step::unmount, ending);
  os.note("shutdown", "unmount volumes");
  run_procedures(os, ending, ending);
  os.note("shutdown", ending == shutdown_step::restart ? "restart" : "turn off");
  ending == shutdown_step::restart ? restart_system(os) : turn_off(os);
}

Exit dispatch_shutdown_call(const Os& os) {
  Processor& cpu = os.cpu;
  const Selector selector = cpu.load(os.argument<Selector>(0));
  if (selector == Selector::shut_down_install) {
    const Address entry = new_system_block(os, shutdown_entry::size);
    cpu.store(entry + shutdown_entry::flags, cpu.load(os.argument<std::uint16_t>(2)));
    cpu.store(entry + shutdown_entry::routine, cpu.load(os.argument<Address>(4)));
    enqueue(cpu, entry, lowmem::shutdown_queue);
    return Exit::rts(8);
  }
  if (selector == Selector::shut_down_remove) {
    const Address routine = cpu.load(os.argument<Address>(2));
    while (take_procedure(os, [&](Address entry) {
             return cpu.load(entry + shutdown_entry::routine) == routine;
           }) != nil) {
    }
    return Exit::rts(6);
  }
  if (selector == Selector::shut_down_power) shut_down(os, shutdown_step::power_off);
  if (selector == Selector::shut_down_start) shut_down(os, shutdown_step::restart);
  refuse_selector(os, "Shutdown", raw(selector));
}

}  // namespace

void install_shutdown(const Os& os) {
  set_trap(os, trap::shutdown,
           os.cpu.define("Shutdown", Role::service, [os] { return dispatch_shutdown_call(os); }));
}

void shut_down_gracefully(const Os& os, bool restarting) {
  if (!quit_applications(os)) return os.note("shutdown", "called off: an application did not quit");
  AppToolbox(os.cpu).procedure(trap::shutdown,
                               restarting ? Selector::shut_down_start : Selector::shut_down_power);
}

}  // namespace macirq::sw
