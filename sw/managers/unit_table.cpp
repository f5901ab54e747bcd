#include "sw/managers/unit_table.h"

#include "models/core/big_endian.h"
#include "sw/memory/memory_manager.h"

namespace macirq::sw {
namespace {

constexpr std::int16_t unit_count = 64;

void set_locked(const Os& os, Address unit, bool locked) {
  if (!has_flag(os, unit, driver::is_in_handle)) return;
  const Cell<std::uint8_t> state = state_of(os, stripped(os.cpu.load(unit + dce::driver)));
  if (((os.cpu.load(state) & handle_state::locked) != 0) == locked) return;
  os.cpu.modify(state, [](unsigned old) { return old ^ handle_state::locked; });
  note_heap_change(os);
}

}  // namespace

void install_unit_table(const Os& os) {
  os.cpu.store(lowmem::u_table_base, os.allocate(Bytes{4 * unit_count}));
  os.cpu.store(lowmem::unit_ntry_cnt, unit_count);
}

std::optional<Cell<Address>> unit_entry(const Os& os, RefNum number) {
  const int unit = ~raw(number);
  if (unit < 0 || unit >= os.cpu.load(lowmem::unit_ntry_cnt)) return std::nullopt;
  return Cell<Address>{os.cpu.load(lowmem::u_table_base)}[unit];
}

std::optional<RefNum> free_unit(const Os& os, FirstUnit first) {
  for (int unit = raw(first); unit <= INT16_MAX; ++unit) {
    const std::optional<Cell<Address>> entry = unit_entry(os, static_cast<RefNum>(~unit));
    if (!entry) break;
    if (os.cpu.load(*entry) == nil) return static_cast<RefNum>(~unit);
  }
  return std::nullopt;
}

Address unit_of(const Os& os, RefNum number) {
  const std::optional<Cell<Address>> entry = unit_entry(os, number);
  const Address handle = entry ? os.cpu.load(*entry) : nil;
  return handle != nil ? stripped(os.cpu.load(Cell<Address>{handle})) : nil;
}

std::vector<Address> peek_units(const Os& os) {
  const auto count =
      static_cast<std::uint32_t>(std::max<int>(os.cpu.peek(lowmem::unit_ntry_cnt), 0));
  const std::vector<std::uint8_t> table =
      os.cpu.peek(os.cpu.peek(lowmem::u_table_base), Bytes{4 * count});
  std::vector<Address> units;
  for (std::size_t at = 0; at < table.size(); at += 4) {
    const Address handle{load_big_endian<4>(&table[at])};
    if (handle != nil) units.push_back(stripped(os.cpu.peek(Cell<Address>{handle})));
  }
  return units;
}

Address new_unit(const Os& os, RefNum number) {
  const Address handle = system_heap(os).new_handle(dce::size);
  if (handle == nil) return nil;
  const Address unit = os.cpu.load(Cell<Address>{handle});
  clear_block(os.cpu, unit, dce::size);
  os.cpu.store(state_of(os, handle), handle_state::locked);
  os.cpu.store(unit + dce::number, number);
  os.cpu.store(unit_entry(os, number).value(), handle);
  return unit;
}

void remove_unit(const Os& os, RefNum number) {
  const std::optional<Cell<Address>> entry = unit_entry(os, number);
  const Address handle = entry ? os.cpu.modify(*entry, [](Address) { return nil; }) : nil;
  if (handle != nil && system_heap(os).holds(handle)) system_heap(os).dispose_handle(handle);
}

void adopt_driver(const Os& os, Address unit, Address driver, std::uint16_t flags) {
  Processor& cpu = os.cpu;
  cpu.store(unit + dce::driver, driver);
  cpu.store(unit + dce::flags, flags);
  const Address code = driver_of(os, unit);
  set_flag(os, unit, cpu.load(code + driver::flags) & 0xFF00, true);
  for (int word = 0; word < 3; ++word)
    cpu.store((unit + dce::delay)[word], cpu.load((code + driver::delay)[word]));
}

Address driver_of(const Os& os, Address unit) {
  const Address driver = os.cpu.load(unit + dce::driver);
  if (!has_flag(os, unit, driver::is_in_handle)) return driver;
  return stripped(os.cpu.load(Cell<Address>{driver}));
}

bool has_flag(const Os& os, Address unit, std::uint16_t flag) {
  return (os.cpu.load(unit + dce::flags) & flag) != 0;
}

void set_flag(const Os& os, Address unit, std::uint16_t flag, bool on) {
  os.cpu.modify(unit + dce::flags,
                [=](unsigned old) { return on ? old | flag : old & ~unsigned{flag}; });
}

Address prepare_call(const Os& os, Address unit, driver::Routine routine, Address block) {
  os.cpu.spend(Cost::driver_step);
  set_locked(os, unit, true);
  const Address code = driver_of(os, unit);
  const Address entry = code + os.cpu.load(code + routine);
  os.cpu.regs.a[0] = block;
  os.cpu.regs.a[1] = unit;
  return entry;
}

OSErr call_driver(const Os& os, Address unit, driver::Routine routine, Address block) {
  constexpr RegisterList kept{0xF8, 0x7C};  // D3-D7 and A2-A6
  os.cpu.save(kept);
  os.cpu.call(prepare_call(os, unit, routine, block));
  os.cpu.restore(kept);
  return from_bits<OSErr>(os.cpu.regs.d[0]);
}

// Not at interrupt time, when IODone may have to return into the driver.
void unlock_driver(const Os& os, Address unit) {
  if (!os.rules.at_interrupt_time() && !has_flag(os, unit, driver::needs_lock))
    set_locked(os, unit, false);
}

}  // namespace macirq::sw
