#include "sw/processes/notifications.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/processes/process.h"

namespace macirq::sw {
namespace {

constexpr std::uint16_t was_presented = 1;
constexpr Cell<Address> requests = lowmem::notification_queue + queue_header::head;

OSErr nm_install(const Os& os) {
  Processor& cpu = os.cpu;
  const Address request = cpu.regs.a[0];
  if (!has_type(cpu, request, QueueType::notification)) return OSErr::not_a_notification;
  const Address poster = cpu.load(lowmem::current_process);
  cpu.store(request + notification::flags, 0);
  cpu.store(request + notification::poster,
            poster != nil ? cpu.load(poster + process::serial) : Serial::none);
  os.rules.note_queued(request, requests);
  enqueue(cpu, request, lowmem::notification_queue);
  return OSErr::none;
}

OSErr nm_remove(const Os& os, Address request) {
  Processor& cpu = os.cpu;
  if (!has_type(cpu, request, QueueType::notification)) return OSErr::not_a_notification;
  const OSErr result = dequeue(cpu, request, lowmem::notification_queue);
  if (result == OSErr::none && cpu.load(request + notification::flags) == was_presented)
    os.note("notification removed");
  return result;
}

Address first_waiting(Processor& cpu) {
  return cpu.load(find_link(cpu, requests, [&](Address request) {
    return cpu.load(request + notification::flags) != was_presented;
  }));
}

// The user is taken to dismiss an alert at once.
void present(const Os& os, Address request) {
  Processor& cpu = os.cpu;
  cpu.store(request + notification::flags, was_presented);
  cpu.spend(Cost::event_step);
  if (const std::int16_t mark = cpu.load(request + notification::mark); mark != 0) {
    const Address poster = find_process(os, cpu.load(request + notification::poster));
    os.note("mark", mark != 1       ? "desk accessory " + std::to_string(mark)
                    : poster != nil ? name_of_process(os, poster)
                                    : "");
  }
  if (cpu.load(request + notification::icon) != nil) os.note("icon");
  if (const Address sound = cpu.load(request + notification::sound); sound != nil) {
    os.note("sound", sound == notification::standard ? "the system alert sound" : "");
  }
  if (const Address text = cpu.load(request + notification::text); text != nil)
    os.note("alert", peek_string(cpu, text));
  const Address response = cpu.load(request + notification::response);
  if (response == nil) return;
  os.note("response");
  if (response == notification::standard) return void(nm_remove(os, request));
  cpu.push(request);
  os.rules.call_pascal("response procedure", response, 4);
}

}  // namespace

bool notifications_wait(const Os& os) { return first_waiting(os.cpu) != nil; }

// No more than are queued now, as a response may post its request again.
void present_notifications(const Os& os) {
  if (!notifications_wait(os)) return;
  std::size_t left = peek_list(os.cpu, requests).size();
  for (Address request = nil; left > 0 && (request = first_waiting(os.cpu)) != nil; --left)
    present(os, request);
}

void install_notifications(const Os& os) {
  set_trap(os, trap::nm_install, os.service("NMInstall", [os] { return nm_install(os); }));
  set_trap(os, trap::nm_remove,
           os.service("NMRemove", [os] { return nm_remove(os, os.cpu.regs.a[0]); }));
}

}  // namespace macirq::sw
