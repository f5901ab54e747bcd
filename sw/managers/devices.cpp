#include "sw/managers/devices.h"

#include "sw/abi/app_toolbox.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

constexpr std::int16_t unit_count = 48;
constexpr Bytes unit_size{52};
constexpr Field<Address> unit_driver{0};
constexpr Field<std::uint16_t> unit_flags{4};
constexpr Field<std::int16_t> unit_number{24};
constexpr std::uint16_t is_open = 0x0020;

void call_driver(const Os& os, Address unit, Field<std::uint16_t> routine,
                 std::int16_t control_code = 0) {
  Processor& cpu = os.cpu;
  const Local block(cpu, Bytes{52});
  clear_block(cpu, block.address, Bytes{52});
  cpu.store(block.address + driver::control_code, control_code);
  const Address code = cpu.load(unit + unit_driver);
  const Address entry = code + cpu.load(code + routine);
  cpu.regs.a[0] = block.address;
  cpu.regs.a[1] = unit;
  cpu.call(entry);
}

// The table holds a handle to each DCE.
template <class Visit>
void for_each_unit(const Os& os, const Visit& visit) {
  const Cell<Address> table{os.cpu.load(lowmem::u_table_base)};
  for (std::int16_t n = 0; n < unit_count; ++n) {
    const Address handle = os.cpu.load(table[n]);
    if (visit(table[n], handle != nil ? stripped(os.cpu.load(Cell<Address>{handle})) : nil, n))
      return;
  }
}

void good_bye_to(const Os& os, Address unit) {
  if ((os.cpu.load(unit + unit_flags) & driver::needs_good_bye) != 0)
    call_driver(os, unit, driver::control, driver::good_bye);
}

void remove_unit(const Os& os, Cell<Address> entry) {
  system_heap(os).dispose_handle(os.cpu.modify(entry, [](Address) { return nil; }));
}

}  // namespace

void install_unit_table(const Os& os) {
  os.cpu.store(lowmem::u_table_base, os.allocate(Bytes{4 * unit_count}));
  os.cpu.store(lowmem::unit_ntry_cnt, unit_count);
}

Address open_driver(const Os& os, Address code) {
  Processor& cpu = os.cpu;
  Address opened = nil;
  for_each_unit(os, [&](Cell<Address> /*entry*/, Address unit, std::int16_t /*number*/) {
    return unit != nil && cpu.load(unit + unit_driver) == code && (opened = unit) != nil;
  });
  if (opened != nil) return opened;
  for_each_unit(os, [&](Cell<Address> entry, Address unit, std::int16_t number) {
    const Address handle = unit == nil ? system_heap(os).new_handle(unit_size) : nil;
    if (handle == nil) return false;
    clear_block(cpu, opened = cpu.load(Cell<Address>{handle}), unit_size);
    cpu.store(state_of(handle), handle_state::locked);
    cpu.store(opened + unit_driver, code);
    cpu.store(opened + unit_flags, (cpu.load(code + driver::flags) & 0xFF00) | is_open);
    cpu.store(opened + unit_number, static_cast<std::int16_t>(~number));
    cpu.store(entry, handle);
    return true;
  });
  if (opened == nil) os.bomb(Bomb::memory_full, "there is no room for another driver");
  call_driver(os, opened, driver::open);
  return opened;
}

void close_driver(const Os& os, Address unit) {
  call_driver(os, unit, driver::close);
  for_each_unit(os, [&](Cell<Address> entry, Address other, std::int16_t /*number*/) {
    if (other == unit) remove_unit(os, entry);
    return other == unit;
  });
}

void say_good_bye(const Os& os) {
  for_each_unit(os, [&](Cell<Address> /*entry*/, Address unit, std::int16_t /*number*/) {
    if (unit != nil) good_bye_to(os, unit);
    return false;
  });
}

void dismiss_drivers(const Os& os, Span partition) {
  for_each_unit(os, [&](Cell<Address> entry, Address unit, std::int16_t /*number*/) {
    if (unit == nil || !partition.holds(os.cpu.load(unit + unit_driver))) return false;
    good_bye_to(os, unit);
    remove_unit(os, entry);
    return false;
  });
}

}  // namespace macirq::sw
