#include "sw/processes/launch.h"

#include <algorithm>

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/kernel/queues.h"
#include "sw/managers/devices.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/events.h"
#include "sw/processes/partition.h"

namespace macirq::sw {
namespace {

constexpr Bytes accessory_partition{64 << 10};  // recalled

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

  const Needs needs(os, *file);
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
  if (raw(size) < needs.least) return OSErr::partition_too_small;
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

// The oldest block holds only a name, and MultiFinder's a name and flags.
OSErr launch_application(const Os& os) {
  Processor& cpu = os.cpu;
  const Address block = cpu.regs.a[0];
  const bool has_flags = cpu.load(block + launch_block::id) == launch_block::extended;
  const bool is_extended =
      has_flags && cpu.load(block + launch_block::length) != launch_block::multifinder_length;
  Launch launch{cpu.load(block + launch_block::old_name)};
  if (has_flags) launch.flags = cpu.load(block + launch_block::flags);
  if (is_extended) {
    launch.name = cpu.load(block + launch_block::app_spec) + file_spec::name;
    launch.parameters = cpu.load(block + launch_block::parameters);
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

void get_app_parameters(const Os& os, Address name, Address number, Address handle) {
  block_move(os.cpu, lowmem::cur_ap_name, name, Bytes{32});
  os.cpu.store(Cell<FileNumber>{number}, os.cpu.load(lowmem::cur_ap_ref_num));
  os.cpu.store(Cell<Address>{handle}, os.cpu.load(lowmem::app_parm_handle));
}

}  // namespace

OSErr launch_desk_accessory(const Os& os, Address spec, Address name) {
  Processor& cpu = os.cpu;
  const Disk::Number number =
      spec != nil ? os.disk.number_of(peek_string(cpu, spec + file_spec::name)) : current_file(os);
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

void install_launching(const Os& os, Span memory) {
  Processor& cpu = os.cpu;
  // With no room, the zone is only its header.
  if (memory.end <= memory.first) memory.first = memory.end = os.allocate(Bytes{64});
  cpu.store(lowmem::process_zone, Heap::create(os, memory).zone());
  cpu.store(lowmem::last_serial, 0x2000);
  set_trap(os, trap::launch,
           os.service("LaunchApplication", [os] { return launch_application(os); }));
  offer(os, 0xA9F5, "GetAppParms", get_app_parameters);
}

}  // namespace macirq::sw
