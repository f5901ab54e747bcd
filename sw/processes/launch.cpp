#include "sw/processes/launch.h"

#include <algorithm>

#include "models/core/big_endian.h"
#include "sw/abi/app_toolbox.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/deferred_tasks.h"
#include "sw/managers/devices.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/managers/time_manager.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/events.h"
#include "sw/processes/segments.h"
#include "sw/processes/shutdown.h"
#include "sw/processes/switching.h"

namespace macirq::sw {
namespace {

// All three are recalled.
constexpr Bytes partition_with_no_size{384 << 10};
constexpr Bytes accessory_partition{64 << 10};
std::uint32_t stack_size(const Os& os) {
  return os.model.rom.has_color_quickdraw ? 24 << 10 : 8 << 10;
}

std::uint32_t number_in(const Resource* resource, unsigned offset, unsigned size,
                        std::uint32_t otherwise = 0) {
  const bool has_it = resource != nullptr && resource->bytes.size() >= offset + size;
  return has_it ? load_big_endian(&resource->bytes[offset], size) : otherwise;
}

struct Needs {
  explicit Needs(const File& file) : zero(file.find(os_type("CODE"), 0)) {
    const Resource* size = file.find(os_type("SIZE"), 0);
    if (size == nullptr) size = file.find(os_type("SIZE"), -1);
    mode = number_in(size, 0, 2);
    preferred = Bytes{number_in(size, 2, 4, raw(partition_with_no_size))};
    minimum = std::min(Bytes{number_in(size, 6, 4, raw(partition_with_no_size))}, preferred);
  }

  std::uint32_t from_zero(unsigned offset) const { return number_in(zero, offset, 4); }

  // The A5 world, the stack, and a heap with the map and the main segment in it.
  std::uint64_t least(const Os& os, const File& file) const {
    constexpr std::uint64_t heap_overhead = 1024;
    const Resource* main = file.find(os_type("CODE"), 1);
    return heap_overhead + from_zero(segment_0::above_a5) + from_zero(segment_0::below_a5) +
           stack_size(os) + 4 * file.resources.size() + (main != nullptr ? main->bytes.size() : 0);
  }

  bool has_jump_table() const {
    const std::uint64_t size = from_zero(segment_0::table_size);
    return size >= 8 && zero->bytes.size() >= segment_0::head_size + size &&
           from_zero(segment_0::table_offset) + size <= from_zero(segment_0::above_a5);
  }

  const Resource* zero;
  std::uint32_t mode;
  Bytes preferred;
  Bytes minimum;
};

Heap partitions(const Os& os) { return {os, os.cpu.load(lowmem::process_zone)}; }

Address process_of(const Os& os, Disk::Number file) {
  return os.cpu.load(find_link(os.cpu, lowmem::first_process, [&](Address one) {
    return os.cpu.load(one + process::file) == file;
  }));
}

Address new_process(const Os& os, Disk::Number file, std::uint32_t mode, Bytes size) {
  Processor& cpu = os.cpu;
  const Address partition = partitions(os).new_ptr(size);
  if (partition == nil) return nil;
  cpu.spend(Cost::process_launch);
  Heap::create(os, {partition, partition});
  const Address record = new_system_block(os, process::size);
  const Address launcher = cpu.load(lowmem::current_process);
  cpu.store(record + process::serial,
            Serial{cpu.modify(lowmem::last_serial, [](std::uint32_t n) { return n + 1; }) + 1});
  cpu.store(record + process::launcher,
            launcher != nil ? cpu.load(launcher + process::serial) : Serial::none);
  cpu.store(record + process::mode, mode);
  cpu.store(record + process::partition, partition);
  cpu.store(record + process::partition_size, size);
  cpu.store(record + process::launch_date, cpu.load(lowmem::ticks));
  cpu.store(record + process::file, file);
  cpu.store(find_link(cpu, lowmem::first_process, [](Address) { return false; }), record);
  return record;
}

void bring_forward(const Os& os, Address process) {
  if ((os.cpu.load(process + process::mode) & mode::only_background) == 0)
    os.cpu.store(lowmem::next_front_process, process);
}

struct Launch {
  Address name;
  std::uint16_t flags = 0;
  Address parameters = nil;

  Address process = nil;
  Bytes preferred{};
  Bytes minimum{};
  Bytes available{};
};

OSErr start_application(const Os& os, Launch& launch) {
  const Disk::Number number = os.disk.number_of(peek_string(os.cpu, launch.name));
  const File* file = os.disk.file(number);
  if (file == nullptr) return OSErr::file_not_found;
  if ((launch.process = process_of(os, number)) != nil) return OSErr::none;

  const Needs needs(*file);
  if (!needs.has_jump_table()) return OSErr::no_resource;
  if ((needs.mode & mode::only_background) != 0 &&
      (launch.flags & launch_block::inhibit_daemon) != 0)
    return OSErr::is_daemon;
  if (os.model.has_32_bit_mode() && os.cpu.load(lowmem::mmu_32_bit) != 0 &&
      (needs.mode & mode::is_32_bit_clean) == 0) {
    return OSErr::not_32_bit_clean;
  }
  const Bytes largest = partitions(os).largest_free();
  const Bytes size = (launch.flags & launch_block::use_minimum) != 0
                         ? std::clamp(largest, needs.minimum, needs.preferred)
                         : needs.preferred;
  if (raw(size) < needs.least(os, *file)) return OSErr::partition_too_small;
  if ((launch.process = new_process(os, number, needs.mode, size)) == nil) {
    if (raw(partitions(os).free_bytes()) > std::uint64_t{raw(size)} + 8)
      return OSErr::memory_fragmented;
    launch.available = largest;
    return OSErr::memory_full;
  }
  launch.preferred = needs.preferred;
  launch.minimum = needs.minimum;
  if (launch.parameters == nil && (needs.mode & mode::high_level_events) != 0)
    send_message(os, launch.process, core_event(event::open_application));
  return OSErr::none;
}

// The short block of older systems holds only a name.
OSErr launch_application(const Os& os) {
  Processor& cpu = os.cpu;
  const Address block = cpu.regs.a[0];
  const bool is_extended = cpu.load(block + launch_block::id) == launch_block::extended;
  Launch launch{cpu.load(block + launch_block::old_name)};
  if (is_extended) {
    launch = {cpu.load(block + launch_block::app_spec) + file_spec::name,
              cpu.load(block + launch_block::flags), cpu.load(block + launch_block::parameters)};
  }
  const OSErr result = start_application(os, launch);
  if (result == OSErr::none && launch.parameters != nil)
    send_message(os, launch.process, launch.parameters);
  if (result == OSErr::none && (launch.flags & launch_block::dont_switch) == 0)
    bring_forward(os, launch.process);
  if (is_extended) {
    if ((launch.flags & launch_block::no_file_flags) != 0)
      cpu.store(block + launch_block::file_flags, 0);
    cpu.store(block + launch_block::serial + psn::high, 0);
    cpu.store(block + launch_block::serial + psn::low,
              launch.process != nil ? cpu.load(launch.process + process::serial) : Serial::none);
    cpu.store(block + launch_block::preferred, launch.preferred);
    cpu.store(block + launch_block::minimum, launch.minimum);
    cpu.store(block + launch_block::available, launch.available);
  }
  if ((launch.flags & launch_block::go_on) == 0 && cpu.load(lowmem::current_process) != nil)
    cpu.trap(trap::exit_to_shell);
  return result;
}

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

// The Process Manager removes VBL tasks alone. The others stay, and would run in freed memory.
void report_leftovers(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  const Span partition = partition_of(os, process);
  const auto look_in = [&](Cell<Address> list, Field<Address> routine, const char* what) {
    for (const Address item : peek_list(cpu, list)) {
      const Address code = cpu.peek(item + routine);
      const bool jumps_there = cpu.routines().at(code) == nullptr && code != nil &&
                               code != notification::standard &&
                               cpu.peek(Cell<std::uint16_t>{code}) == opcode::jump &&
                               partition.holds(cpu.peek(Cell<Address>{code + 2}));
      if (!partition.holds(item) && !partition.holds(code) && !jumps_there) continue;
      os.rules.report(Rule::dead_partition, name_of_process(os, process) + " ended, and left " +
                                                what + " at " + to_string(item) +
                                                " that needs its partition");
    }
  };
  look_in(lowmem::vbl_queue + queue_header::head, vbl_task::routine, "a persistent VBL task");
  look_in(timer_task_list(os), timer_task::routine, "a Time Manager task");
  look_in(deferred_task_list(os), deferred_task::routine, "a deferred task");
  look_in(lowmem::notification_queue + queue_header::head, notification::response,
          "a notification");
  look_in(lowmem::shutdown_queue + queue_header::head, shutdown_entry::routine,
          "a shutdown procedure");
  for (const Slot slot : os.model.interrupting_slots())
    look_in(slot_handler_list(os, slot), slot_handler::routine, "a slot handler");
}

}  // namespace

OSErr launch_desk_accessory(const Os& os, Address spec, Address name) {
  Processor& cpu = os.cpu;
  const Disk::Number number = spec != nil
                                  ? os.disk.number_of(peek_string(cpu, spec + file_spec::name))
                                  : Disk::Number{cpu.load(lowmem::cur_map)};
  const File* file = os.disk.file(number);
  if (file == nullptr) return spec != nil ? OSErr::file_not_found : OSErr::no_resource;
  const auto driver =
      std::find_if(file->resources.begin(), file->resources.end(), [&](const Resource& resource) {
        return resource.type == os_type("DRVR") &&
               (name == nil || resource.name == peek_string(cpu, name));
      });
  if (driver == file->resources.end()) return OSErr::no_resource;

  Address process = process_of(os, number);
  if (process != nil && process == cpu.load(lowmem::current_process) &&
      (cpu.load(process + process::mode) & mode::desk_accessory) == 0) {
    const Address handle =
        get_resource(os, driver->type, driver->id);  // its file is open, so it shares the heap
    if (handle == nil) return OSErr::memory_full;
    AppToolbox(cpu).with(trap::h_lock, handle);
    open_driver(os, stripped(cpu.load(Cell<Address>{handle})));
    return OSErr::none;
  }
  if (process == nil) {
    const auto size = static_cast<Bytes>(raw(accessory_partition) + driver->bytes.size());
    process = new_process(
        os, number, mode::desk_accessory | mode::can_background | mode::high_level_events, size);
    if (process == nil) return OSErr::memory_full;
    cpu.store(process + process::accessory, driver->id);
  }
  bring_forward(os, process);
  return OSErr::none;
}

// Upwards: the heap, the stack, the globals, A5, and the jump table.
Address lay_out_partition(const Os& os, Address process) {
  Processor& cpu = os.cpu;
  const Span partition = partition_of(os, process);
  const Disk::Number number = cpu.load(process + process::file);
  const std::string& name = name_of_process(os, process);
  Needs needs(*os.disk.file(number));
  if ((cpu.load(process + process::mode) & mode::desk_accessory) != 0) needs.zero = nullptr;

  const Address a5{raw(partition.end - std::int64_t{needs.from_zero(segment_0::above_a5)}) & ~3U};
  const Address stack{raw(a5 - std::int64_t{needs.from_zero(segment_0::below_a5)}) & ~3U};
  const Address heap_end = stack - std::int64_t{stack_size(os)};
  cpu.poke(stack, std::vector<std::uint8_t>(partition.end - stack));
  if (needs.zero != nullptr) {
    const auto table = needs.zero->bytes.begin() + segment_0::head_size;
    cpu.poke(a5 + needs.from_zero(segment_0::table_offset),
             {table, table + needs.from_zero(segment_0::table_size)});
  }
  Heap::create(os, {partition.first, heap_end}).add_masters();
  for (const auto zone : {lowmem::appl_zone, lowmem::the_zone}) cpu.store(zone, partition.first);
  for (const auto limit : {lowmem::appl_limit, lowmem::heap_end}) cpu.store(limit, heap_end);
  for (const auto top : {lowmem::cur_stack_base, lowmem::stk_low_pt}) cpu.store(top, stack);
  cpu.store(lowmem::current_a5, cpu.regs.a[5] = a5);
  cpu.store(lowmem::cur_jt_offset,
            static_cast<std::int16_t>(needs.from_zero(segment_0::table_offset)));
  cpu.store(lowmem::ds_err_code, 0);
  poke_string(cpu, lowmem::cur_ap_name, name, 31);
  open_resource_file(os, number);
  os.rules.add_world({name, partition, {stack, a5}});
  return stack;
}

// A system error in its own code ends the process alone. One in an interrupt is the machine's.
void run_process(const Os& os) {
  Processor& cpu = os.cpu;
  const Address process = cpu.load(lowmem::current_process);
  const Registers at_root = cpu.regs;
  const Activity running(cpu, cpu.events().name(name_of_process(os, process)), Role::foreground);
  std::optional<std::int16_t> error;
  std::optional<std::uint32_t> d0;
  try {
    const bool is_accessory = (cpu.load(process + process::mode) & mode::desk_accessory) != 0;
    is_accessory ? run_accessory(os, process) : cpu.call(AppToolbox(cpu).jump_table_entry(0));
    d0 = cpu.regs.d[0];
  } catch (const ProcessExit&) {
    if (cpu.at_interrupt_time()) throw GuestCrash("an application was ended at interrupt time");
  } catch (const SystemError& crash) {
    if (cpu.at_interrupt_time()) throw;
    error = crash.number();
    os.rules.report("crash", name_of_process(os, process) + " ended with " + crash.what());
  }
  cpu.events().emit(ProgramEnd{cpu.time(), name_of_process(os, process), d0, error.has_value()});
  cpu.set_sr(cpu.sr().in_exception());
  cpu.regs = at_root;
  cpu.set_mask(Level::none);
  if (error) cpu.store(lowmem::ds_err_code, *error);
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
  close_resource_file(os);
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

void install_launching(const Os& os, Span memory) {
  Processor& cpu = os.cpu;
  // With no room, the zone is only its header.
  if (memory.end <= memory.first) memory.first = memory.end = os.allocate(Bytes{64});
  cpu.store(lowmem::process_zone, Heap::create(os, memory).zone());
  cpu.store(lowmem::last_serial, 0x2000);
  set_trap(os, trap::launch,
           os.service("LaunchApplication", [os] { return launch_application(os); }));
  set_trap(os, trap::exit_to_shell, os.subroutine("ExitToShell", Role::service, [&cpu] {
    if (cpu.load(lowmem::current_process) == nil)
      throw GuestCrash("ExitToShell was called, and no application is running");
    throw ProcessExit{};
  }));
}

}  // namespace macirq::sw
