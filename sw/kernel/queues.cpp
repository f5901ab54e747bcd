#include "sw/kernel/queues.h"

#include <algorithm>

#include "sw/kernel/deferred_queue.h"
#include "sw/kernel/rules.h"
#include "sw/kernel/trap_dispatcher.h"

namespace macirq::sw {
namespace {

Cell<Address> link_after(Address previous, Address queue) {
  return previous == nil ? queue + queue_header::head : previous + element::link;
}

}  // namespace

void enqueue(Processor& cpu, Address item, Address queue) {
  masked(cpu, [&] {
    cpu.store(item + element::link, nil);
    cpu.store(link_after(cpu.load(queue + queue_header::tail), queue), item);
    cpu.store(queue + queue_header::tail, item);
    cpu.spend(Cost::queue_link);
  });
}

OSErr dequeue(Processor& cpu, Address item, Address queue) {
  OSErr result = OSErr::not_in_queue;
  masked(cpu, [&] {
    Address previous = nil;
    Address found = cpu.load(queue + queue_header::head);
    for (; found != nil && found != item; found = cpu.load(found + element::link)) {
      cpu.spend(Cost::queue_step);
      previous = found;
    }
    if (found == nil) return;
    const Address next = cpu.load(item + element::link);
    cpu.store(link_after(previous, queue), next);
    if (next == nil) cpu.store(queue + queue_header::tail, previous);
    cpu.spend(Cost::queue_link);
    result = OSErr::none;
  });
  return result;
}

std::vector<Address> peek_list(Processor& cpu, Cell<Address> list) {
  constexpr std::size_t longest = 10'000;
  std::vector<Address> items;
  try {
    for (Address item = cpu.peek(list); item != nil && items.size() < longest;
         item = cpu.peek(item + element::link)) {
      if (!items.empty() && item == items[items.size() / 2]) break;  // it has gone round
      items.push_back(item);
    }
  } catch (const BusError&) {
    if (!items.empty()) items.pop_back();
  }
  return items;
}

bool is_listed(Processor& cpu, Address record, Cell<Address> list) {
  const std::vector<Address> items = peek_list(cpu, list);
  return std::find(items.begin(), items.end(), record) != items.end();
}

void announce_length(Processor& cpu, QueueLength::Queue queue, Cell<Address> link) {
  if (!cpu.events().wanted<QueueLength>()) return;
  cpu.events().emit(QueueLength{cpu.time(), queue, peek_list(cpu, link).size()});
}

bool has_type(Processor& cpu, Address item, QueueType type) {
  cpu.spend(Cost::argument_check);
  return cpu.load(item + element::type) == type;
}

bool claim(Processor& cpu, Address queue) {
  const auto set = [](std::uint8_t flags) { return flags | queue_header::busy; };
  return (cpu.modify(queue + queue_header::flags, set) & queue_header::busy) == 0;
}

void release(Processor& cpu, Address queue) {
  cpu.modify(queue + queue_header::flags,
             [](std::uint8_t flags) { return flags & ~queue_header::busy; });
}

void install_queues(const Os& os) {
  Processor& cpu = os.cpu;
  set_trap(os, trap::enqueue, os.subroutine("Enqueue", Role::service, [os, &cpu] {
    if (cpu.regs.a[1] == lowmem::vbl_queue || cpu.regs.a[1] == deferred_queue(os))
      os.rules.note_queued(cpu.regs.a[0], cpu.regs.a[1] + queue_header::head);
    enqueue(cpu, cpu.regs.a[0], cpu.regs.a[1]);
  }));
  set_trap(os, trap::dequeue,
           os.service("Dequeue", [&cpu] { return dequeue(cpu, cpu.regs.a[0], cpu.regs.a[1]); }));
}

}  // namespace macirq::sw
