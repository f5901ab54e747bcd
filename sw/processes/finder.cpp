#include "sw/processes/finder.h"

#include <algorithm>

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/devices.h"
#include "sw/processes/notifications.h"
#include "sw/processes/shutdown.h"

namespace macirq::sw {
namespace {

constexpr OSType shut_down_event = os_type("shut");
constexpr OSType restart_event = os_type("rest");

bool is_event_call_awaited(const Os& os) {
  const std::vector<Address> units = peek_units(os);
  const auto hears_events = {trap::wait_next_event, trap::get_next_event, trap::system_task,
                             trap::system_event};
  return !os.cpu.routines().holds(os.cpu.peek(lowmem::j_gne_filter)) ||
         os.cpu.peek(lowmem::notification_queue + queue_header::head) != nil ||
         std::any_of(hears_events.begin(), hears_events.end(),
                     [&os](TrapWord word) { return is_patched(os, word); }) ||
         std::any_of(units.begin(), units.end(),
                     [&os](Address unit) { return wants_time(os, unit); });
}

}  // namespace

void tell_finder(const Os& os, OSType event_class, OSType id) {
  if (event_class == os_type("FNDR") && (id == shut_down_event || id == restart_event)) {
    os.cpu.store(lowmem::finder_errand, id);
  } else {
    os.note_unmodelled("AESend");
  }
}

void act_as_finder(const Os& os) {
  Processor& cpu = os.cpu;
  const auto name = [&cpu] { return cpu.events().name("Finder"); };
  if (const OSType errand = cpu.peek(lowmem::finder_errand); errand != OSType{}) {
    const Activity running(cpu, name(), Role::foreground);
    cpu.store(lowmem::finder_errand, {});
    shut_down_gracefully(os, errand == restart_event);
  }
  const std::uint32_t ticks = cpu.peek(lowmem::ticks);
  if (cpu.peek(lowmem::first_process) != nil || cpu.peek(lowmem::finder_tick) == ticks) return;
  cpu.poke(lowmem::finder_tick, ticks);
  if (!is_event_call_awaited(os)) return;
  const Activity running(cpu, name(), Role::foreground);
  poke_string(cpu, lowmem::cur_ap_name, "Finder");
  present_notifications(os);
  const Local record(cpu, event::size);
  while (AppToolbox(cpu).wait_next_event(record.address, 0) && cpu.load(lowmem::ticks) == ticks) {
  }
}

}  // namespace macirq::sw
