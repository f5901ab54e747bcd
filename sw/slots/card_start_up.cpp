#include "sw/slots/card_start_up.h"

#include <fmt/format.h>

#include "sw/kernel/rules.h"
#include "sw/managers/unit_table.h"
#include "sw/slots/card_code.h"

namespace macirq::sw {
namespace {

using rom::Error;
using slot_info::Stage;

constexpr std::int16_t waits_for_secondary_init = -0x7FFF;  // $8001

void report_refusal(const Os& os, Slot slot, const rom::Fault& fault) {
  os.rules.report(
      "rom",
      fmt::format("the Slot Manager refuses the ROM of card '{}' in slot {}, with error {}: {}",
                  os.cpu.symbols.card_names[slot], to_string(slot), raw(fault.code), fault.detail));
}

// Runs `steps` for a slot that is in order. A fault in them condemns it.
void unless_condemned(const Os& os, Slot slot, Stage reached, const std::function<void()>& steps) {
  const Address info = SlotTable(os).info(slot);
  if (os.cpu.load(info + slot_info::verdict) != Error::none) return;
  const std::optional<rom::Fault> fault = fault_in(steps);
  os.cpu.store(info + slot_info::stage, reached);
  if (!fault) return;
  os.cpu.store(info + slot_info::verdict, fault->code);
  report_refusal(os, slot, *fault);
}

// ByteLanes is the first of the top four bytes that is legal for its place.
RomPointer find_top(const Os& os, Slot slot) {
  const Address space = address_map::slot_space(slot);
  bool has_answered = false;
  for (Address at = space + 0xFF'FFFF; at >= space + 0xFF'FFFC; at -= 1) {
    std::optional<rom::Lanes> lanes;
    has_answered |= !fault_in([&] {
      lanes = rom::Lanes::declared_by(RomPointer(os.cpu, at, rom::Lanes::all()).bytes(1).front());
    });
    if (lanes && lanes->top(space) == at) return {os.cpu, at, *lanes};
  }
  if (!has_answered) refuse(Error::empty_slot, "nothing answers at the top of its space");
  refuse(Error::byte_lanes, "none of its top four bytes is a legal ByteLanes");
}

void enter_resources(const Os& os, Slot slot, const RomPointer& top,
                     const rom::FormatBlock& block) {
  Processor& cpu = os.cpu;
  const SlotTable table(os);
  if (const std::vector<rom::Fault> faults = block.faults(); !faults.empty())
    refuse(faults.front().code, faults.front().detail);
  const RomPointer covered = top + (1 - std::int64_t{block.length()});
  if (const auto fault = block.checksum_fault(covered.bytes(block.length())))
    refuse(fault->code, fault->detail);

  const RomPointer directory = top + (1 - rom::FormatBlock::size) + block.directory();
  const Address info = table.info(slot);
  cpu.store(info + slot_info::directory, directory.address);
  cpu.store(info + slot_info::lanes, block.bytes.back());
  cpu.store(info + slot_info::top, raw(top.address) & 0xF);
  cpu.store(info + slot_info::retries, 100);
  cpu.store(info + slot_info::rom, top.address);
  for (const auto& entry : directory.entries()) {
    const auto key = slot_resource::key_of(slot, entry.first);
    if (table.find(key) != nil) continue;
    if (const auto fault = fault_in([&] { table.enter(key, entry.second.target()); }))
      report_refusal(os, slot, *fault);
  }
}

// With no test pattern, what answers at the top may be any register of a card that has no ROM.
void search(const Os& os, const SlotToSearch& what) {
  const Address info = SlotTable(os).info(what.slot);
  bool has_rom = what.must_have_rom;
  const std::optional<rom::Fault> fault = fault_in([&] {
    const RomPointer top = find_top(os, what.slot);
    const rom::FormatBlock block{
        (top + (1 - rom::FormatBlock::size)).array<rom::FormatBlock::size>()};
    has_rom |= block.has_test_pattern();
    enter_resources(os, what.slot, top, block);
  });
  os.cpu.store(info + slot_info::verdict, fault ? fault->code : Error::none);
  if (has_rom) os.cpu.store(info + slot_info::stage, Stage::found);
  if (fault && has_rom) report_refusal(os, what.slot, *fault);
}

Address board_in(const Os& os, Slot slot) {
  const SlotTable table(os);
  const Address record = table.next(slot_resource::key_of(slot, 0),
                                    [&](Address one) { return rom::is_board(table.type_of(one)); });
  if (record == nil || os.cpu.load(record + slot_resource::slot) != slot)
    refuse(Error::no_board, "no sResource has the board's type, 1, 0, 0, 0");
  return record;
}

// A board that is new in its slot gets its defaults.
void check_parameters(const Os& os, Slot slot) {
  Processor& cpu = os.cpu;
  const SlotTable table(os);
  const RomPointer board = table.list_of(board_in(os, slot));
  const std::optional<RomPointer> entry = board.find(rom::id::board_id);
  if (!entry) refuse(Error::no_board_id, "its board sResource has no BoardId");
  const auto id = static_cast<std::uint16_t>(entry->entry().bits);
  const Cell<std::uint16_t> stored{table.parameters(slot)};
  if (cpu.load(stored) == id && id != 0) return;
  for (int word = 0; word < 4; ++word) cpu.store(stored[word], word == 0 ? id : 0);
  if (const std::optional<RomPointer> defaults = board.find(rom::id::parameter_ram))
    (defaults->target() + 6).copy_to(stored[1].address, 6);
  cpu.store(table.info(slot) + slot_info::has_changed, 1);
}

void run_init(const Os& os, Slot slot, CardCode kind, bool is_restart) {
  Processor& cpu = os.cpu;
  const SlotTable table(os);
  const bool is_first = kind == CardCode::primary_init;
  const Address board = board_in(os, slot);
  const std::optional<RomPointer> entry =
      table.list_of(board).find(is_first ? rom::id::primary_init : rom::id::secondary_init);
  if (!entry) return;
  const Record block(cpu, se::size);
  cpu.store(block[se::slot], slot);
  cpu.store(block[se::resource], cpu.load(board + slot_resource::id));
  cpu.store(block[se::flags], is_restart ? se::is_restart : 0);
  as_rom_program(os, slot, [&] {
    run_card_code(os, *entry, block.address, kind);
    return cpu.load(block[se::status]);
  });
  const std::int16_t status = cpu.load(block[se::status]);
  cpu.store(table.info(slot) + slot_info::own_status, status);
  if (status < 0 && (status != waits_for_secondary_init || !is_first)) {
    refuse(Error::init_failed, fmt::format("its {}Init gave the status {}",
                                           is_first ? "Primary" : "Secondary", status));
  }
}

bool opens_at_start(const SlotTable& table, Address record) {
  const RomPointer list = table.list_of(record);
  return (list.find(rom::id::drivers) || list.find(rom::id::load_record)) &&
         (table.flags_of(record) & rom::opens_at_start) != 0;
}

}  // namespace

void start_cards(const Os& os, const std::vector<SlotToSearch>& slots, bool is_restart) {
  if (slots.empty()) return;
  for (const SlotToSearch& one : slots) search(os, one);
  for (const Slot slot : os.model.slots)
    unless_condemned(os, slot, Stage::parameters, [&] { check_parameters(os, slot); });
  for (const Slot slot : os.model.slots)
    unless_condemned(os, slot, Stage::primary_init,
                     [&] { run_init(os, slot, CardCode::primary_init, is_restart); });
}

bool has_card_roms(const Os& os) { return os.cpu.peek(lowmem::slot_resources) != nil; }

void run_secondary_init(const Os& os, Slot slot, bool is_restart) {
  if (os.cpu.load(SlotTable(os).info(slot) + slot_info::stage) == Stage::secondary_init) return;
  unless_condemned(os, slot, Stage::secondary_init,
                   [&] { run_init(os, slot, CardCode::secondary_init, is_restart); });
}

bool is_put_off(const Os& os, Slot slot) {
  return os.cpu.load(SlotTable(os).info(slot) + slot_info::own_status) == waits_for_secondary_init;
}

// A Macintosh goes on without a driver that fails to open.
void open_cards(const Os& os, bool is_restart) {
  const SlotTable table(os);
  for (const Slot slot : os.model.slots) run_secondary_init(os, slot, is_restart);
  for (const Slot slot : os.model.slots) {
    unless_condemned(os, slot, Stage::secondary_init, [&] {
      for (const Address record : table.enabled_in(slot)) {
        RefNum number = os.cpu.load(record + slot_resource::number);
        if (number == RefNum::none && opens_at_start(table, record))
          open_card_driver(os, record, number);
      }
    });
  }
}

OSErr open_card_driver(const Os& os, Address record, RefNum& number) {
  Processor& cpu = os.cpu;
  const Slot slot = cpu.load(record + slot_resource::slot);
  const Record block(cpu, io::size);
  cpu.store(block[io::slot], slot);
  cpu.store(block[io::resource], cpu.load(record + slot_resource::id));
  as_rom_program(os, slot,
                 [&] { return raw(AppToolbox(cpu).with(trap::open_slot, block.address)); });
  number = cpu.load(block[io::number]);
  const OSErr result = cpu.load(block[io::result]);
  os.note("driver", fmt::format("sResource {} of {} {}", cpu.peek(record + slot_resource::id),
                                cpu.symbols.card_names[slot],
                                result == OSErr::none
                                    ? fmt::format("is open as driver {}", raw(number))
                                    : fmt::format("failed to open, with error {}", raw(result))));
  return result;
}

std::vector<Address> open_drivers_in(const Os& os, Slot slot) {
  std::vector<Address> units;
  for (const Address unit : peek_units(os)) {
    const std::uint16_t flags = os.cpu.peek(unit + dce::flags);
    if ((flags & driver::is_open) != 0 && (flags & driver::is_in_handle) != 0 &&
        os.cpu.peek(unit + dce::slot) == slot)
      units.push_back(unit);
  }
  return units;
}

}  // namespace macirq::sw
