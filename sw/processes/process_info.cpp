#include "sw/processes/process_info.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/memory/heap.h"
#include "sw/processes/events.h"
#include "sw/processes/launch.h"

namespace macirq::sw {
namespace {

void store_serial(Processor& cpu, Address number, Serial serial) {
  cpu.store(number + psn::high, 0);
  cpu.store(number + psn::low, serial);
}

OSErr give_serial(Processor& cpu, Address number, Address process) {
  store_serial(cpu, number, process != nil ? cpu.load(process + process::serial) : Serial::none);
  return process != nil ? OSErr::none : OSErr::no_process;
}

bool holds_constant(Processor& cpu, Address number, Serial constant) {
  return cpu.load(number + psn::high) == 0 && cpu.load(number + psn::low) == constant;
}

OSErr get_current(const Os& os, Address number) {
  const Address process = os.cpu.load(lowmem::current_process);
  process != nil ? void(give_serial(os.cpu, number, process))
                 : store_serial(os.cpu, number, Serial::system);
  return OSErr::none;
}

OSErr get_next(const Os& os, Address number) {
  if (holds_constant(os.cpu, number, Serial::none))
    return give_serial(os.cpu, number, os.cpu.load(lowmem::first_process));
  const Address process = process_at(os, number);
  return process != nil ? give_serial(os.cpu, number, os.cpu.load(process + element::link))
                        : OSErr::bad_parameter;
}

OSErr get_information(const Os& os, Address number, Address info) {
  Processor& cpu = os.cpu;
  const Address process = process_at(os, number);
  if (process == nil) return OSErr::bad_parameter;
  const std::string& name = name_of_process(os, process);
  const File& file = *os.disk.file(cpu.load(process + process::file));
  // A caller may give a shorter record. One that gives no likely length has a whole one.
  const Bytes length = cpu.load(info + process_info::length);
  const auto has = [length](std::int32_t offset, std::int32_t size = 4) {
    return raw(length) < 8 || static_cast<std::uint32_t>(offset + size) <= raw(length);
  };
  const auto fill = [&](auto field, auto value) {
    if (has(field.offset)) cpu.store(info + field, value);
  };
  if (const Address place = cpu.load(info + process_info::name); place != nil)
    poke_string(cpu, place, name, 31);
  const Address spec =
      has(process_info::app_spec.offset) ? cpu.load(info + process_info::app_spec) : nil;
  if (spec != nil) {
    cpu.poke(spec, std::vector<std::uint8_t>(file_spec::name));
    poke_string(cpu, spec + file_spec::name, file.name, 63);
  }
  if (has(process_info::number, 8)) give_serial(cpu, info + process_info::number, process);
  if (has(process_info::launcher, 8)) {
    give_serial(cpu, info + process_info::launcher,
                find_process(os, cpu.load(process + process::launcher)));
  }
  fill(process_info::type, file.type);
  fill(process_info::signature, file.creator);
  fill(process_info::mode, cpu.load(process + process::mode));
  fill(process_info::location, cpu.load(process + process::partition));
  fill(process_info::partition_size, cpu.load(process + process::partition_size));
  fill(process_info::free_memory, Heap(os, cpu.load(process + process::partition)).free_bytes());
  fill(process_info::launch_date, cpu.load(process + process::launch_date));
  const std::uint32_t this_turn = process == cpu.load(lowmem::current_process)
                                      ? cpu.load(lowmem::ticks) - cpu.load(lowmem::turn_began)
                                      : 0;
  fill(process_info::active_time, cpu.load(process + process::active_time) + this_turn);
  return OSErr::none;
}

OSErr same_process(const Os& os, Address first, Address second, Cell<std::uint8_t> result) {
  const auto is_valid = [&](Address number) {
    return process_at(os, number) != nil || holds_constant(os.cpu, number, Serial::system) ||
           holds_constant(os.cpu, number, Serial::current);
  };
  if (!is_valid(first) || !is_valid(second)) return OSErr::bad_parameter;
  const Address one = process_at(os, first);
  os.cpu.store(result, one == process_at(os, second) ? 1 : 0);
  return OSErr::none;
}

OSErr set_front(const Os& os, Address number) {
  const Address process = process_at(os, number);
  if (process == nil) return OSErr::no_process;
  if ((os.cpu.load(process + process::mode) & mode::only_background) != 0) return OSErr::is_daemon;
  os.cpu.store(lowmem::next_front_process, process);
  return OSErr::none;
}

// It counts for a process that is not asleep yet, too: its next call then does not sleep.
OSErr wake_up(const Os& os, Address number) {
  Processor& cpu = os.cpu;
  const Address process = process_at(os, number);
  if (process == nil) return OSErr::no_process;
  const Name source = cpu.events().name(wake_name(name_of_process(os, process)));
  cpu.instruction([&] {
    if (cpu.modify(process + process::is_woken, [](std::uint8_t) { return 1; }) != 0)
      return cpu.events().emit(Refusal{cpu.time(), source});
    cpu.events().emit(Request{cpu.time(), source, Request::Kind::inherited});
  });
  return OSErr::none;
}

// Every argument is a long. They are counted from the last, above the selector.
Exit dispatch_process_call(const Os& os) {
  Processor& cpu = os.cpu;
  const auto argument = [&](int from_last) {
    return cpu.load(os.argument<Address>(2 + 4 * from_last));
  };
  const auto finish = [&](int arguments, OSErr result) {
    cpu.store(os.argument<OSErr>(2 + 4 * arguments), result);
    return Exit::rts(static_cast<std::uint32_t>(2 + 4 * arguments));
  };
  const Selector selector = cpu.load(os.argument<Selector>(0));
  const Address last = argument(0);
  cpu.spend(Cost::trap_decode);
  switch (selector) {
    case Selector::get_current_process: return finish(1, get_current(os, last));
    case Selector::get_next_process: return finish(1, get_next(os, last));
    case Selector::get_front_process: {  // its glue pushes a -1 that the book does not show
      const Address number = argument(1);
      return finish(2, last == Address{0xFFFF'FFFF}
                           ? give_serial(cpu, number, cpu.load(lowmem::front_process))
                           : OSErr::bad_parameter);
    }
    case Selector::get_process_information:
      return finish(2, get_information(os, argument(1), last));
    case Selector::set_front_process: return finish(1, set_front(os, last));
    case Selector::wake_up_process: return finish(1, wake_up(os, last));
    case Selector::same_process: {
      const Address first = argument(2);
      return finish(3, same_process(os, first, argument(1), {last}));
    }
    case Selector::launch_desk_accessory:
      return finish(2, launch_desk_accessory(os, argument(1), last));
    case Selector::accept_high_level_event: {
      const Address reference = argument(2);
      return finish(4, accept_message(os, {reference}, argument(1), {last}));
    }
    // There is no temporary memory, as Gestalt says.
    case Selector::temp_free_mem: return give(os, {0, "TempFreeMem", 2, 4});
    case Selector::temp_max_mem:
      cpu.store(Cell<Bytes>{last}, {});
      return give(os, {0, "TempMaxMem", 6, 4});
    case Selector::temp_new_handle:
      cpu.store(Cell<OSErr>{last}, OSErr::memory_full);
      return give(os, {0, "TempNewHandle", 10, 4});
    default: refuse_selector(os, "OSDispatch", raw(selector));
  }
}

}  // namespace

void install_process_info(const Os& os) {
  set_trap(os, trap::os_dispatch,
           os.cpu.define("OSDispatch", Role::service, [os] { return dispatch_process_call(os); }));
}

}  // namespace macirq::sw
