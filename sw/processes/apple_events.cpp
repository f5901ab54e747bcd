// The selectors are recalled. The high byte of each counts the words of its arguments.
#include "sw/processes/apple_events.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/kernel/queues.h"
#include "sw/memory/memory_manager.h"
#include "sw/processes/events.h"
#include "sw/processes/finder.h"

namespace macirq::sw {
namespace {

namespace descriptor {
constexpr Bytes size{8};
constexpr Field<OSType> type{0};
constexpr Field<Address> data{4};
}  // namespace descriptor

// The data of an event, in a form of our own.
namespace apple_event {
constexpr Bytes size{24};
constexpr Field<OSType> event_class{0};
constexpr Field<OSType> id{4};
constexpr Field<OSType> target_type{8};
constexpr std::int32_t longs = 12;  // the target's address, or what a received event came with
}  // namespace apple_event

namespace event_handler {
constexpr Bytes size{20};
constexpr Field<OSType> event_class{4};
constexpr Field<OSType> id{8};
constexpr Field<Address> routine{12};
constexpr Field<std::uint32_t> reference{16};
}  // namespace event_handler

constexpr OSType any_event = os_type("****");

void set_descriptor(const Os& os, Address record, OSType type, Address data) {
  os.cpu.store(record + descriptor::type, data != nil ? type : os_type("null"));
  os.cpu.store(record + descriptor::data, data);
}

Address data_of(const Os& os, Address record) {
  return contents_of(os.cpu, os.cpu.load(record + descriptor::data));
}

OSErr create_descriptor(const Os& os, OSType type, Address data, Bytes size, Address result) {
  const Address handle = AppToolbox(os.cpu).new_handle(size, trap::clear_bit);
  if (handle != nil && data != nil) block_move(os.cpu, data, contents_of(os.cpu, handle), size);
  set_descriptor(os, result, type, handle);
  return handle != nil ? OSErr::none : OSErr::memory_full;
}

OSErr dispose_descriptor(const Os& os, Address record) {
  AppToolbox(os.cpu).with(trap::dispose_handle, os.cpu.load(record + descriptor::data));
  set_descriptor(os, record, {}, nil);
  return OSErr::none;
}

OSErr new_apple_event(const Os& os, OSType event_class, OSType id, Address result) {
  const OSErr error = create_descriptor(os, event::core_class, nil, apple_event::size, result);
  if (error != OSErr::none) return error;
  os.cpu.store(data_of(os, result) + apple_event::event_class, event_class);
  os.cpu.store(data_of(os, result) + apple_event::id, id);
  return OSErr::none;
}

OSErr create_apple_event(const Os& os, OSType event_class, OSType id, Address target,
                         std::int16_t /*return_id*/, std::int32_t /*transaction*/, Address result) {
  if (const OSErr error = new_apple_event(os, event_class, id, result); error != OSErr::none)
    return error;
  const Address data = data_of(os, result);
  os.cpu.store(data + apple_event::target_type, os.cpu.load(target + descriptor::type));
  block_move(os.cpu, data_of(os, target), data + apple_event::longs, psn::size);
  return OSErr::none;
}

Address process_with(const Os& os, OSType signature) {
  return os.cpu.load(find_link(os.cpu, lowmem::first_process, [&](Address one) {
    const File* file = os.disk.file(os.cpu.load(one + process::file));
    return file != nullptr && file->creator == signature;
  }));
}

// There is never a reply.
OSErr send_apple_event(const Os& os, Address record, Address reply, std::int32_t /*mode*/,
                       std::int16_t /*priority*/, std::int32_t /*timeout*/, Address /*idle*/,
                       Address /*filter*/) {
  Processor& cpu = os.cpu;
  if (cpu.load(record + descriptor::type) != event::core_class) return OSErr::not_an_apple_event;
  if (reply != nil) set_descriptor(os, reply, {}, nil);
  const Address data = data_of(os, record);
  const OSType event_class = cpu.load(data + apple_event::event_class);
  const OSType id = cpu.load(data + apple_event::id);
  const bool is_by_signature = cpu.load(data + apple_event::target_type) == os_type("sign");
  const OSType signature = cpu.load(Cell<OSType>{data + apple_event::longs});
  if (is_by_signature && signature == finder_signature) {
    tell_finder(os, event_class, id);
    return OSErr::none;
  }
  const Address process =
      is_by_signature ? process_with(os, signature) : process_at(os, data + apple_event::longs);
  if (process == nil) return OSErr::no_process;
  send_message(os, process, {What::high_level, raw(event_class), raw(id)});
  return OSErr::none;
}

Cell<Address> handler_list(const Os& os, bool of_system) {
  const Address process = os.cpu.load(lowmem::current_process);
  return of_system || process == nil ? lowmem::system_event_handlers
                                     : process + process::event_handlers;
}

Cell<Address> link_to_handler(const Os& os, OSType event_class, OSType id, bool of_system) {
  return find_link(os.cpu, handler_list(os, of_system), [&](Address one) {
    return os.cpu.load(one + event_handler::event_class) == event_class &&
           os.cpu.load(one + event_handler::id) == id;
  });
}

OSErr install_event_handler(const Os& os, OSType event_class, OSType id, Address routine,
                            std::uint32_t reference, bool of_system) {
  Processor& cpu = os.cpu;
  if (routine == nil) return OSErr::bad_parameter;
  const Cell<Address> link = link_to_handler(os, event_class, id, of_system);
  Address entry = cpu.load(link);
  if (entry == nil) {
    entry = AppToolbox(cpu).new_ptr(
        event_handler::size, of_system ? trap::clear_bit | trap::system_heap_bit : trap::clear_bit);
    if (entry == nil) return OSErr::memory_full;
    cpu.store(link, entry);
  }
  cpu.store(entry + event_handler::event_class, event_class);
  cpu.store(entry + event_handler::id, id);
  cpu.store(entry + event_handler::routine, routine);
  cpu.store(entry + event_handler::reference, reference);
  return OSErr::none;
}

OSErr remove_event_handler(const Os& os, OSType event_class, OSType id, Address /*routine*/,
                           bool of_system) {
  const Cell<Address> link = link_to_handler(os, event_class, id, of_system);
  const Address entry = os.cpu.load(link);
  if (entry == nil) return OSErr::no_handler;
  os.cpu.store(link, os.cpu.load(entry + element::link));
  return AppToolbox(os.cpu).with(trap::dispose_ptr, entry);
}

// The application's go before the system's, and an exact match before a wild one.
Address handler_for(const Os& os, OSType event_class, OSType id) {
  for (const bool of_system : {false, true}) {
    for (const OSType one_class : {event_class, any_event}) {
      for (const OSType one_id : {id, any_event}) {
        const Address entry = os.cpu.load(link_to_handler(os, one_class, one_id, of_system));
        if (entry != nil) return entry;
      }
    }
  }
  return nil;
}

OSErr process_apple_event(const Os& os, Address record) {
  Processor& cpu = os.cpu;
  const OSType event_class{cpu.load(record + event::message)};
  const OSType id{cpu.load(record + event::where)};
  const Address entry = handler_for(os, event_class, id);
  if (entry == nil) return OSErr::event_not_handled;
  const Local received(cpu, descriptor::size);
  const Local reply(cpu, descriptor::size);
  const Local spare(cpu, Bytes{8});
  if (const OSErr error = new_apple_event(os, event_class, id, received.address);
      error != OSErr::none)
    return error;
  cpu.store(Cell<Bytes>{spare.address}, Bytes{raw(apple_event::size) - apple_event::longs});
  accept_message(os, {spare.address + 4}, data_of(os, received.address) + apple_event::longs,
                 {spare.address});
  set_descriptor(os, reply.address, {}, nil);
  cpu.push(OSErr::none);
  cpu.push(received.address);
  cpu.push(reply.address);
  cpu.push(cpu.load(entry + event_handler::reference));
  os.rules.call_pascal("Apple event handler", cpu.load(entry + event_handler::routine), 12);
  const auto result = cpu.pop<OSErr>();
  dispose_descriptor(os, received.address);
  return result;
}

// Only Application Died has parameters.
OSErr get_parameter(const Os& os, Address record, OSType keyword, OSType /*wanted*/, Address type,
                    Address buffer, Bytes room, Address size) {
  Processor& cpu = os.cpu;
  const Address data = data_of(os, record);
  const bool is_error = keyword == os_type("errn");
  if (cpu.load(data + apple_event::id) != event::application_died ||
      (!is_error && keyword != os_type("psn ")))
    return OSErr::no_descriptor;
  const Bytes length = is_error ? Bytes{4} : psn::size;
  block_move(cpu, data + apple_event::longs + (is_error ? 0 : 4), buffer, std::min(length, room));
  cpu.store(Cell<OSType>{type}, is_error ? os_type("long") : keyword);
  cpu.store(Cell<Bytes>{size}, length);
  return OSErr::none;
}

Exit dispatch_apple_event_call(const Os& os) {
  switch (const auto selector = from_bits<std::uint16_t>(os.cpu.regs.d[0])) {
    case 0x0825: return serve(os, create_descriptor);
    case 0x0204: return serve(os, dispose_descriptor);
    case 0x0B14: return serve(os, create_apple_event);
    case 0x0D17: return serve(os, send_apple_event);
    case 0x091F: return serve(os, install_event_handler);
    case 0x0720: return serve(os, remove_event_handler);
    case 0x021B: return serve(os, process_apple_event);
    case 0x0E11: return serve(os, get_parameter);
    default:
      return give(os, {selector, "Pack8", 2U * (selector >> 8U), 2, raw(OSErr::no_descriptor)});
  }
}

}  // namespace

void install_apple_events(const Os& os) {
  offer_trap(os, TrapWord{0xA816}, "Pack8", Fidelity::modelled,
             [os] { return dispatch_apple_event_call(os); });
}

}  // namespace macirq::sw
