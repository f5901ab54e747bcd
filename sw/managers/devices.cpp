#include "sw/managers/devices.h"

#include <strings.h>

#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/io_requests.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/process_record.h"
#include "sw/memory/resources.h"

namespace macirq::sw {
namespace {

// The system's own calls are immediate.
void tell_driver(const Os& os, Address unit, driver::Routine routine, TrapWord word,
                 std::int16_t code = 0) {
  const Record block(os.cpu, io::size);
  os.cpu.store(block[io::trap], static_cast<TrapWord>(raw(word) | trap::immediate_bit));
  os.cpu.store(block[io::number], os.cpu.load(unit + dce::number));
  os.cpu.store(block[io::code], code);
  call_driver(os, unit, routine, block.address);
}

void good_bye_to(const Os& os, Address unit) {
  if (has_flag(os, unit, driver::is_open) && has_flag(os, unit, driver::needs_good_bye))
    tell_driver(os, unit, driver::control, trap::control, driver::good_bye);
}

// One that is open already is not called again.
OSErr open_unit(const Os& os, Address unit, Address block) {
  os.cpu.store(block + io::number, os.cpu.load(unit + dce::number));
  if (has_flag(os, unit, driver::is_open)) return OSErr::none;
  adopt_driver(os, unit, os.cpu.load(unit + dce::driver),
               (os.cpu.load(unit + dce::flags) & driver::is_in_handle) | driver::is_open);
  const OSErr result = call_driver(os, unit, driver::open, block);
  if (raw(result) < 0) set_flag(os, unit, driver::is_open, false);
  unlock_driver(os, unit);
  return raw(result) < 0 ? result : OSErr::none;
}

Address unit_for_handle(const Os& os, std::optional<RefNum> number, Address handle) {
  AppToolbox(os.cpu).with(trap::h_lock, handle);
  const Address unit = number ? new_unit(os, *number) : nil;
  if (unit != nil) adopt_driver(os, unit, handle, driver::is_in_handle);
  return unit;
}

// Among the installed drivers, and then the 'DRVR' resources of the current file.
OSErr open_by_name(const Os& os, Address block) {
  Processor& cpu = os.cpu;
  const std::string name = peek_string(cpu, cpu.load(block + io::name));
  const auto is_it = [&name](const std::string& other) {
    return strcasecmp(name.c_str(), other.c_str()) == 0;
  };
  for (const Address unit : peek_units(os)) {
    if (is_it(peek_string(cpu, driver_of(os, unit) + driver::name)))
      return open_unit(os, unit, block);
  }
  const std::optional<MapEntry> entry =
      find_resource(os, Reach::from_current_file, os_type("DRVR"),
                    [&](const MapEntry& one) { return is_it(one.name()); });
  if (!entry) return refuse_file_call(os, "Open", OSErr::file_not_found);
  const std::int16_t id = cpu.load((*entry)[resource_map::id]);
  const auto number = static_cast<RefNum>(~id);
  if (!unit_entry(os, number) || unit_of(os, number) != nil) return OSErr::bad_unit;
  const Address handle = get_resource(os, entry->type(), id);
  const Address unit = handle != nil ? unit_for_handle(os, number, handle) : nil;
  return unit != nil ? open_unit(os, unit, block) : OSErr::memory_full;
}

// HOpen has OpenSlot's trap word, and a driver's name begins with a full stop.
bool names_a_file(Processor& cpu, Address block) {
  const Cell<std::uint8_t> name{cpu.peek(block + io::name)};
  return name.address != nil && cpu.try_peek(name).value_or(0) != 0 && cpu.try_peek(name[1]) != '.';
}

OSErr open_slot(const Os& os, Address block) {
  Processor& cpu = os.cpu;
  const Record own_exec(cpu, se::size);
  const bool has_exec = (cpu.load(block + io::slot_flags) & 1) != 0;
  const Address exec = has_exec ? cpu.load(block + io::exec_block) : own_exec.address;
  if (!has_exec) {
    cpu.store(exec + se::slot, cpu.load(block + io::slot));
    cpu.store(exec + se::resource, cpu.load(block + io::resource));
  }
  const Record query(cpu, sp::size);
  cpu.store(query[sp::slot], cpu.load(exec + se::slot));
  cpu.store(query[sp::id], cpu.load(exec + se::resource));
  cpu.store(query[sp::external], cpu.load(exec + se::device));
  cpu.store(query[sp::exec_block], exec);
  const auto ask = [&](std::uint16_t selector) {
    return AppToolbox(cpu).with(trap::slot_manager, query.address, selector);
  };
  if (const OSErr error = ask(sp::resource_info); error != OSErr::none) return error;
  if (const Address unit = unit_of(os, cpu.load(query[sp::number])); unit != nil)
    return open_unit(os, unit, block);

  if (const OSErr error = ask(sp::get_driver); error != OSErr::none) return error;
  const Address unit =
      unit_for_handle(os, free_unit(os, FirstUnit::slot), cpu.load(query[sp::result]));
  if (unit == nil) return OSErr::unit_table_full;
  cpu.store(unit + dce::slot, cpu.load(query[sp::slot]));
  cpu.store(unit + dce::resource, cpu.load(query[sp::id]));
  cpu.store(unit + dce::external, cpu.load(query[sp::external]));
  if (ask(sp::find_device_base) == OSErr::none)
    cpu.store(unit + dce::device_base, cpu.load(query[sp::result]));
  const OSErr result = open_unit(os, unit, block);
  cpu.store(query[sp::number], cpu.load(unit + dce::number));
  ask(sp::update_record);
  return result;
}

OSErr close_unit(const Os& os, Address block) {
  if (is_for_file(os, block)) return refuse_file_call(os, "Close", OSErr::bad_file_number);
  Address unit = nil;
  if (const OSErr error = find_open_unit(os, block, unit); error != OSErr::none) return error;
  while (has_flag(os, unit, driver::is_active)) os.cpu.spend(Cost::driver_step);
  const OSErr result = call_driver(os, unit, driver::close, block);
  if (raw(result) < 0) return result;
  set_flag(os, unit, driver::is_open, false);
  unlock_driver(os, unit);
  return OSErr::none;
}

void offer_with_block(const Os& os, TrapWord word, std::string_view name,
                      std::function<OSErr(Address block, TrapWord form)> body) {
  set_trap(os, word, os.service(name, [&cpu = os.cpu, body = std::move(body)] {
    const Address block = cpu.regs.a[0];
    const auto form = from_bits<TrapWord>(cpu.regs.d[1]);
    cpu.store(block + io::trap, form);
    const OSErr result = body(block, form);
    cpu.store(block + io::result, result);
    return result;
  }));
}

// The caller sets the flags, as only it knows whether it gave a handle. It gets the DCE's handle in
// A0.
OSErr install_driver(const Os& os) {
  const Address code = os.cpu.regs.a[0];
  const auto number = from_bits<RefNum>(os.cpu.regs.d[0]);
  if (!unit_entry(os, number)) return OSErr::bad_unit;
  remove_unit(os, number);
  const Address unit = new_unit(os, number);
  if (unit == nil) return OSErr::memory_full;
  os.cpu.store(unit + dce::driver, code);
  os.cpu.store(unit + dce::flags, driver::is_in_handle);
  os.cpu.regs.a[0] = os.cpu.load(unit_entry(os, number).value());
  return OSErr::none;
}

OSErr remove_driver(const Os& os) {
  const auto number = from_bits<RefNum>(os.cpu.regs.d[0]);
  if (!unit_entry(os, number)) return OSErr::bad_unit;
  const Address unit = unit_of(os, number);
  if (unit != nil && has_flag(os, unit, driver::is_open)) return OSErr::driver_is_open;
  remove_unit(os, number);
  return OSErr::none;
}

// A disk's driver may enter its drive, but there is no File Manager to mount that.
void install_drives(const Os& os) {
  set_trap(os, trap::add_drive, os.service("AddDrive", [&cpu = os.cpu] {
    constexpr Field<std::uint32_t> drive_and_driver{6};
    cpu.store(cpu.regs.a[0] + drive_and_driver, cpu.regs.d[0]);
    enqueue(cpu, cpu.regs.a[0], lowmem::drive_queue);
    return OSErr::none;
  }));
  offer_with_block(os, trap::mount_vol, "MountVol", [os](Address, TrapWord) {
    os.note_unmodelled("MountVol");
    os.note("driver", "MountVol does nothing, as there is no File Manager");
    return OSErr::none;
  });
}

}  // namespace

void install_devices(const Os& os) {
  install_unit_table(os);
  install_io_requests(os);
  install_drives(os);
  offer_with_block(os, trap::open, "Open", [os](Address block, TrapWord form) {
    const bool is_for_slot = (raw(form) & trap::immediate_bit) != 0 && os.model.has_slots() &&
                             !names_a_file(os.cpu, block);
    return is_for_slot ? open_slot(os, block) : open_by_name(os, block);
  });
  offer_with_block(os, trap::close, "Close",
                   [os](Address block, TrapWord) { return close_unit(os, block); });
  set_trap(os, trap::drvr_install, os.service("DrvrInstall", [os] { return install_driver(os); }));
  set_trap(os, trap::drvr_remove, os.service("DrvrRemove", [os] { return remove_driver(os); }));
  set_trap(os, trap::system_task, os.pascal("SystemTask", 0, [os] { give_drivers_time(os); }));
}

Address open_driver(const Os& os, Address code) {
  for (const Address unit : peek_units(os)) {
    if (os.cpu.load(unit + dce::driver) == code) return unit;
  }
  const std::optional<RefNum> number = free_unit(os, FirstUnit::accessory);
  const Address unit = number ? new_unit(os, *number) : nil;
  if (unit == nil) os.bomb(Bomb::memory_full, "there is no room for another driver");
  adopt_driver(os, unit, code, driver::is_open);
  tell_driver(os, unit, driver::open, trap::open);
  return unit;
}

void close_driver(const Os& os, Address unit) {
  tell_driver(os, unit, driver::close, trap::close);
  remove_unit(os, os.cpu.load(unit + dce::number));
}

bool wants_time(const Os& os, Address unit) {
  constexpr std::uint16_t wanting = driver::is_open | driver::needs_time;
  return (os.cpu.peek(unit + dce::flags) & (wanting | driver::is_active)) == wanting;
}

// The search is part of an event call's cost. A driver in a partition waits for its own process.
void give_drivers_time(const Os& os) {
  Processor& cpu = os.cpu;
  for (const Address unit : peek_units(os)) {
    if (!wants_time(os, unit)) continue;
    const Address code = driver_of(os, unit);
    if (process::is_switched_out(cpu, code)) continue;
    const std::uint32_t now = cpu.load(lowmem::ticks);
    if (now - cpu.load(unit + dce::last_time) < cpu.load(unit + dce::delay)) continue;
    cpu.store(unit + dce::last_time, now);
    tell_driver(os, unit, driver::control, trap::control, driver::periodic_time);
  }
}

void say_good_bye(const Os& os) {
  for (const Address unit : peek_units(os)) good_bye_to(os, unit);
}

void dismiss_drivers(const Os& os, Span partition) {
  for (const Address unit : peek_units(os)) {
    if (!partition.holds(os.cpu.load(unit + dce::driver))) continue;
    good_bye_to(os, unit);
    remove_unit(os, os.cpu.load(unit + dce::number));
  }
}

}  // namespace macirq::sw
