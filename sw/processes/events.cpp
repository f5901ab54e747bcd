#include "sw/processes/events.h"

#include <utility>

#include "sw/abi/traps.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

// Posting must not allocate, so the queue's elements are a fixed set. A free one has no type.
constexpr unsigned queued_events = 20;
constexpr std::int32_t queued_event = 6;
constexpr std::uint32_t queued_event_size = 22;
constexpr std::int32_t message_event = 4;

constexpr bool is_wanted(What what, std::uint16_t mask) {
  return (mask >> (what == What::high_level ? 10 : raw(what) & 15) & 1) != 0;
}

void fill_event(Processor& cpu, Address record, What what, std::uint32_t message) {
  cpu.store(record + event::what, what);
  cpu.store(record + event::message, message);
  cpu.store(record + event::when, cpu.load(lowmem::ticks));
  cpu.store(record + event::where, to_bits(cpu.load(lowmem::mouse)));
  cpu.store(record + event::modifiers, cpu.load(lowmem::mb_state) & 0x80U);
}

Cell<Address> link_to_event(Processor& cpu, Cell<Address> list, std::int32_t offset,
                            std::uint16_t mask) {
  return find_link(cpu, list, [&](Address item) {
    return is_wanted(cpu.load(item + offset + event::what), mask);
  });
}

Address first_queued(Processor& cpu, std::uint16_t mask) {
  return cpu.load(link_to_event(cpu, lowmem::event_queue + queue_header::head, queued_event, mask));
}

void drop_queued(Processor& cpu, Address item) {
  dequeue(cpu, item, lowmem::event_queue);
  cpu.store(item + element::type, QueueType{});
}

// When the queue is full, the oldest event gives way.
OSErr post_event(Processor& cpu) {
  const auto what = from_bits<What>(raw(cpu.regs.a[0]));
  if (!is_wanted(what, cpu.load(lowmem::sys_evt_mask))) return OSErr::event_not_enabled;
  masked(cpu, [&] {
    Address item = cpu.load(lowmem::event_buffer);
    unsigned used = 0;
    for (; used < queued_events && has_type(cpu, item, QueueType::event); ++used)
      item += queued_event_size;
    if (used == queued_events)
      drop_queued(cpu, item = cpu.load(lowmem::event_queue + queue_header::head));
    cpu.store(item + element::type, QueueType::event);
    fill_event(cpu, item + queued_event, what, cpu.regs.d[0]);
    enqueue(cpu, item, lowmem::event_queue);
    cpu.regs.a[0] = item;
  });
  return OSErr::none;
}

bool take_queued(Processor& cpu, std::uint16_t mask, Address record, bool remove) {
  Address item = nil;
  masked(cpu, [&] {
    if ((item = first_queued(cpu, mask)) == nil) return;
    block_move(cpu, item + queued_event, record, event::size);
    if (remove) drop_queued(cpu, item);
  });
  if (item == nil) fill_event(cpu, record, What::null, 0);
  return item != nil;
}

OSErr flush_events(Processor& cpu) {
  const auto mask = from_bits<std::uint16_t>(cpu.regs.d[0]);
  const auto stop = from_bits<std::uint16_t>(cpu.regs.d[0] >> 16);
  What stopped_at = What::null;
  masked(cpu, [&] {
    for (Address item = nil;
         stopped_at == What::null && (item = first_queued(cpu, mask | stop)) != nil;) {
      const What what = cpu.load(item + queued_event + event::what);
      is_wanted(what, stop) && what != What::null ? void(stopped_at = what)
                                                  : drop_queued(cpu, item);
    }
  });
  return static_cast<OSErr>(stopped_at);
}

Address new_message(const Os& os, Address process, Bytes length) {
  const Address block =
      new_system_block(os, Bytes{message_event + app_parameters::buffer + raw(length)});
  os.cpu.store(find_link(os.cpu, process + process::messages, [](Address) { return false; }),
               block);
  return block + message_event;
}

void forget_delivered(const Os& os, Address process) {
  const Address block = os.cpu.modify(process + process::delivered, [](Address) { return nil; });
  if (block != nil) system_heap(os).dispose_ptr(block);
}

bool is_in_front(const Os& os, Address process) {
  return process == nil || process == os.cpu.load(lowmem::front_process);
}

}  // namespace

void send_message(const Os& os, Address process, const Message& message) {
  const auto length = static_cast<Bytes>(4 * message.data.size());
  const Address record = new_message(os, process, length);
  fill_event(os.cpu, record, message.what, message.message);
  if (message.what != What::os) os.cpu.store(record + event::where, message.where);
  os.cpu.store(record + app_parameters::length, length);
  Cell<std::uint32_t> place{record + app_parameters::buffer};
  for (const std::uint32_t value : message.data)
    os.cpu.store(std::exchange(place, place[1]), value);
}

void send_message(const Os& os, Address process, Address parameters) {
  const Bytes length = std::min(os.cpu.load(parameters + app_parameters::length), Bytes{0x1'0000});
  const Address record = new_message(os, process, length);
  block_move(os.cpu, parameters, record, Bytes{app_parameters::buffer + raw(length)});
  os.cpu.store(record + app_parameters::length, length);
  os.cpu.store(record + event::what, What::high_level);
}

void discard_messages(const Os& os, Address process) {
  forget_delivered(os, process);
  for (Address block = os.cpu.load(process + process::messages); block != nil;) {
    system_heap(os).dispose_ptr(std::exchange(block, os.cpu.load(block + element::link)));
  }
}

bool has_message(const Os& os, Address process, std::uint16_t mask) {
  return process != nil && os.cpu.load(link_to_event(os.cpu, process + process::messages,
                                                     message_event, mask)) != nil;
}

bool has_event(const Os& os, Address process, std::uint16_t mask) {
  return has_message(os, process, mask) ||
         (is_in_front(os, process) && first_queued(os.cpu, mask) != nil);
}

bool next_event(const Os& os, Address process, std::uint16_t mask, Address record, bool remove) {
  Processor& cpu = os.cpu;
  if (process != nil) forget_delivered(os, process);
  if (!has_message(os, process, mask))
    return take_queued(cpu, is_in_front(os, process) ? mask : 0, record, remove);
  const Cell<Address> link = link_to_event(cpu, process + process::messages, message_event, mask);
  const Address block = cpu.load(link);
  block_move(cpu, block + message_event, record, event::size);
  if (!remove) return true;
  cpu.store(link, cpu.load(block + element::link));
  cpu.store(process + process::delivered, block);
  return true;
}

OSErr accept_message(const Os& os, Cell<std::uint32_t> reference, Address buffer,
                     Cell<Bytes> length) {
  Processor& cpu = os.cpu;
  const Address process = cpu.load(lowmem::current_process);
  const Address block = process != nil ? cpu.load(process + process::delivered) : nil;
  if (block == nil || cpu.load(block + message_event + event::what) != What::high_level)
    return OSErr::no_message;
  const Address record = block + message_event;
  const Bytes size = cpu.load(record + app_parameters::length);
  const Bytes room = cpu.modify(length, [size](Bytes) { return size; });
  cpu.store(reference, cpu.load(record + app_parameters::reference));
  block_move(cpu, record + app_parameters::buffer, buffer, std::min(size, room));
  return room < size ? OSErr::buffer_too_small : OSErr::none;
}

void install_event_queue(const Os& os) {
  Processor& cpu = os.cpu;
  cpu.store(lowmem::event_buffer, os.allocate(Bytes{queued_events * queued_event_size}));
  cpu.store(lowmem::sys_evt_mask, 0xFFEF);  // all but key-up
  set_trap(os, trap::post_event, os.service("PostEvent", [&cpu] { return post_event(cpu); }));
  set_trap(os, trap::flush_events, os.service("FlushEvents", [&cpu] { return flush_events(cpu); }));
  for (const bool remove : {false, true}) {
    set_trap(os, remove ? trap::get_os_event : trap::os_event_avail,
             os.service(remove ? "GetOSEvent" : "OSEventAvail", [&cpu, remove] {
               const bool found =
                   take_queued(cpu, from_bits<std::uint16_t>(cpu.regs.d[0]), cpu.regs.a[0], remove);
               return static_cast<OSErr>(found ? 0 : -1);
             }));
  }
  set_trap(os, trap::delay, os.subroutine("Delay", Role::service, [&cpu] {
    const std::uint32_t end = cpu.load(lowmem::ticks) + raw(cpu.regs.a[0]);
    while (from_bits<std::int32_t>(end - (cpu.regs.d[0] = cpu.load(lowmem::ticks))) > 0)
      cpu.idle_until_interrupted(never);
  }));
}

}  // namespace macirq::sw
