// These calls are how an INIT gets time outside interrupts. The cost of an event call includes the
// system's own SystemTask, SystemEvent and filter, so they are only really called once they are
// patched.
#include "sw/processes/event_calls.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/managers/devices.h"
#include "sw/processes/events.h"
#include "sw/processes/notifications.h"
#include "sw/processes/scheduler.h"

namespace macirq::sw {
namespace {

bool await_event(const Os& os, std::uint16_t mask, Address record, std::uint32_t sleep,
                 bool remove) {
  Processor& cpu = os.cpu;
  cpu.spend(Cost::event_step);
  const Address process = cpu.load(lowmem::current_process);
  if (os.rules.at_interrupt_time())
    return next_event(os, nil, mask, record, remove);  // nothing can be switched
  if (process == nil) {
    const std::uint32_t began = cpu.load(lowmem::ticks);
    while (!has_event(os, nil, mask) && cpu.load(lowmem::ticks) - began < sleep)
      cpu.idle_until_interrupted(never);
    return next_event(os, nil, mask, record, remove);
  }
  yield_unless_busy(os, process, mask, sleep);
  if (process == cpu.load(lowmem::front_process)) present_notifications(os);
  const bool found = next_event(os, process, mask, record, remove);
  cpu.instruction([&] {
    if (cpu.modify(process + process::is_woken, [](std::uint8_t) { return 0; }) == 0) return;
    const Activity woken(cpu, cpu.events().name(wake_name(name_of_process(os, process))),
                         Role::task);
  });
  return found;
}

// A filter finds the result in D0, and in the word above its return address, which it may change.
bool filtered(const Os& os, Address record, bool found) {
  Processor& cpu = os.cpu;
  const Address filter = cpu.peek(lowmem::j_gne_filter);
  if (filter == nil || cpu.routines().holds(filter)) return found;
  cpu.push<std::uint16_t>(found ? 0x100 : 0);
  cpu.regs.d[0] = found ? 0x101 : 0;
  cpu.regs.a[1] = record;
  os.rules.call_pascal("event filter", cpu.load(lowmem::j_gne_filter), 0);
  return cpu.pop<std::uint8_t>() != 0;
}

bool take_event(const Os& os, std::uint16_t mask, Address record, std::uint32_t sleep) {
  bool found = await_event(os, mask, record, sleep, true);
  if (found && is_patched(os, trap::system_event))
    found = AppToolbox(os.cpu).function<std::uint8_t>(trap::system_event, record) == 0;
  return filtered(os, record, found);
}

std::uint32_t take_pending_sleep(Processor& cpu) {
  return cpu.modify(lowmem::pending_sleep, [](std::uint32_t) { return 0; });
}

bool get_next_event(const Os& os, std::uint16_t mask, Address record) {
  return take_event(os, mask, record, take_pending_sleep(os.cpu));
}

bool wait_next_event(const Os& os, std::uint16_t mask, Address record, std::uint32_t sleep,
                     Address /*mouse_region*/) {
  AppToolbox toolbox(os.cpu);
  if (!os.rules.at_interrupt_time())
    is_patched(os, trap::system_task) ? toolbox.procedure(trap::system_task)
                                      : give_drivers_time(os);
  if (!is_patched(os, trap::get_next_event)) return take_event(os, mask, record, sleep);
  os.cpu.store(lowmem::pending_sleep, sleep);
  const bool found = toolbox.function<std::uint8_t>(trap::get_next_event, mask, record) != 0;
  take_pending_sleep(os.cpu);
  return found;
}

bool event_avail(const Os& os, std::uint16_t mask, Address record) {
  return filtered(os, record, await_event(os, mask, record, 0, false));
}

}  // namespace

void install_event_calls(const Os& os) {
  os.cpu.poke(lowmem::j_gne_filter, os.subroutine("no filter", Role::service, [] {}));
  offer(os, raw(trap::wait_next_event), "WaitNextEvent", wait_next_event);
  offer(os, raw(trap::get_next_event), "GetNextEvent", get_next_event);
  offer(os, raw(trap::event_avail), "EventAvail", event_avail);
  offer(
      os, raw(trap::system_event), "SystemEvent", +[](const Os&, Address) { return false; });
}

}  // namespace macirq::sw
