// A card's ROM, and the driver in that or in its program.
#include <fmt/format.h>

#include "sw/kernel/queues.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/managers/unit_table.h"
#include "sw/managers/vertical_retrace.h"
#include "sw/slots/card_start_up.h"
#include "tb/checks/bench.h"
#include "tb/checks/groups.h"
#include "tb/checks/rom_inspection.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

Time patience_for(const CardLoad& card) { return std::min<Time>(period_of(card), 1s); }

using CardProgram = std::string (*)(Bench&, const CardLoad&);

Check& add_for(Checks& checks, const Scenario& scenario, const CardLoad& card, const char* name,
               const char* relies_on, CardProgram program) {
  const std::string prefix = "card." + card.name + ".";
  return checks
      .add(prefix + name, relies_on, [card, program](Bench& bench) { return program(bench, card); })
      .within(8 * patience_for(card) + 500ms + card.survey.start_up.value_or(0ns))
      .after({prefix + "rom", prefix + "primary_init", prefix + "opens"})
      .with_stock_vias()
      .with(only(card, scenario));
}

// A ROM in RTL is read over the bus, and has no known beginning.
std::string rom_is_sound(Bench& bench, const CardLoad& card) {
  bench.require(card.survey.scrambled_rom.empty(), "a ROM that the Slot Manager finds",
                "that " + card.survey.scrambled_rom);
  const Address space = address_map::slot_space(card.slot);
  const auto byte_at = [&](Address address) {
    try {
      return std::optional(bench.cpu.read(Cell<std::uint8_t>{address}));
    } catch (const BusError&) {
      return std::optional<std::uint8_t>();
    }
  };
  rom::Lanes lanes = card.rom ? card.rom->lanes : rom::Lanes::all();
  for (Address at = space + 0xFF'FFFC; !card.rom && at <= space + 0xFF'FFFF; at += 1) {
    const std::optional<rom::Lanes> declared = rom::Lanes::declared_by(byte_at(at).value_or(0));
    if (declared && declared->top(space) == at) lanes = *declared;
  }
  const std::int64_t size =
      card.rom ? static_cast<std::int64_t>(card.rom->bytes.size()) : rom::largest_image;
  const auto address_of = [&](std::int64_t offset) {
    return lanes.step(lanes.top(space), offset + 1 - size);
  };
  const RomResult result = inspect_rom(size, [&](std::int64_t offset) {
    const std::optional<std::uint8_t> byte = byte_at(address_of(offset));
    bench.require(byte.has_value(), "all of the ROM to answer",
                  "a bus error at " + to_string(address_of(offset)));
    return byte.value_or(0);
  });
  for (const RomResult::Error& error : result.errors) {
    bench.fail("a ROM that the Slot Manager accepts",
               fmt::format("error {} at {}: {}", raw(error.code),
                           card.rom ? fmt::format("offset ${:X}", error.offset)
                                    : to_string(address_of(error.offset)),
                           error.detail));
  }
  for (const std::string& note : result.notes) bench.os.rules.tolerate(note);
  return fmt::format("{} bytes, with {} sResources", result.length.value_or(0),
                     result.resources.size());
}

// With interrupts masked, so that a request is seen and crashes nothing.
void require_quiet(Bench& bench, const CardLoad& card, const std::string& after) {
  hw::Wire& line = bench.board.nmrq_n(card.slot);
  bench.idle(Time{10us});
  const Time began = bench.now();
  if (!bench.wait_for([&] { return !line.read(); }, 3 * patience_for(card))) return;
  bench.fail(
      fmt::format("card '{}' to make no request after its {}", card.name, after),
      fmt::format(
          "/NMRQ low {} later: {} must turn the card's interrupts off, and clear any request",
          to_text(bench.now() - began), after));
}

std::string starts_quietly(Bench& bench, const CardLoad& card) {
  const auto took = std::make_shared<std::optional<Time>>();
  EventStream& events = bench.cpu.events();
  const Name name = events.name("PrimaryInit");
  events.on<Enter>([=](const Enter& code) {
    if (code.name == name) *took = code.at;
  });
  events.on<Leave>([=](const Leave& code) {
    if (code.name == name) *took = code.at - took->value();
  });
  bench.start_managers();
  if (!card.is_general()) require_quiet(bench, card, "PrimaryInit");
  if (!*took) return "it has none";
  if (took->value() > rom::longest_primary_init) {
    bench.fail("PrimaryInit to end within Apple's limit of 200 ms",
               "it take " + to_text(took->value()),
               "start-up would be that much slower, which a waiver can accept");
  }
  return "it took " + to_text(took->value()) +
         (card.is_general() ? "" : ", and left the card quiet");
}

std::string drivers_open(Bench& bench, const CardLoad& card) {
  const sw::SlotTable table(bench.os);
  std::vector<std::string> opened;
  std::optional<std::string> failure;
  for (const Address record : table.enabled_in(card.slot)) {
    bool has_driver = false;
    sw::fault_in([&] {
      has_driver = table.list_of(record).find(rom::id::drivers) ||
                   table.list_of(record).find(rom::id::load_record);
    });
    if (!has_driver) continue;
    sw::RefNum number{};
    const sw::OSErr result = sw::open_card_driver(bench.os, record, number);
    const std::string name =
        "sResource " + std::to_string(bench.cpu.peek(record + sw::slot_resource::id));
    if (result == sw::OSErr::none) {
      opened.push_back(name);
      continue;
    }
    failure = fmt::format("the driver of {} fail to open, with error {}", name, raw(result));
    bench.require(!rom::is_display(table.type_of(record)), "the video driver to open", *failure);
    bench.os.rules.tolerate(
        fmt::format("the driver of {} does not open: error {}", name, raw(result)));
  }
  if (opened.empty() && !failure) bench.skip("its ROM has no driver");
  bench.require(!opened.empty(), "a driver to open", failure.value_or(""));
  return "that of " + to_text(opened);
}

// The dispatcher stops at the first handler that claims a request. So one that claims them all does
// harm only if it shares its slot.
std::string handler_behaves(Bench& bench, const CardLoad& card) {
  Processor& cpu = bench.cpu;
  const SourceRecord& source = bench.source(card.name);
  if (card.survey.asks)
    bench.wait_for([&] { return source.response.count() > 0; }, 3 * patience_for(card));
  hw::Wire& line = bench.board.nmrq_n(card.slot);
  const std::vector<Time>& falls = bench.falls_of(line);
  const std::vector<Address> handlers =
      sw::peek_list(cpu, sw::slot_handler_list(bench.os, card.slot));
  for (const Address handler : handlers) {
    const Address routine = cpu.peek(handler + sw::slot_handler::routine);
    bool claims = true;
    for (int tries = 0; tries < 3 && claims; ++tries) {  // a request may come meanwhile
      const Level mask = cpu.set_mask(bench.model.levels.via2);
      const std::size_t before = falls.size() - (line.read() ? 0 : 1);
      cpu.regs.a[1] = cpu.peek(handler + sw::slot_handler::parameter);
      bench.os.rules.call_task(sw::Rules::TaskKind::slot_handler, handler, routine);
      claims = from_bits<std::uint16_t>(cpu.regs.d[0]) != 0;
      if (falls.size() == before) tries = 3;
      cpu.set_mask(mask);
    }
    const std::string it = "the handler at " + cpu.events().text(cpu.name_of(routine));
    bench.require(
        !claims || handler == handlers.back(), "a handler to return 0 in D0 unless its device asks",
        it + " claim a request when there was none, so the slot's later handlers are never called");
    if (claims)
      bench.os.rules.tolerate(it +
                              " claims a request when there is none, which does no harm only while "
                              "no other follows it in its slot");
  }
  return counted(handlers.size(), "handler");
}

std::string runs_vbl_queue(Bench& bench, const CardLoad& card) {
  Processor& cpu = bench.cpu;
  int runs = 0;
  const Address routine = bench.os.subroutine("slot task", Role::task, [&] {
    cpu.store(cpu.regs.a[0] + sw::vbl_task::count, 1);
    ++runs;
  });
  const SourceRecord& source = bench.source(card.name);
  const Level mask = cpu.set_mask(Level::highest);
  bench.toolbox.slot_v_install(sw::new_vbl_task(bench.os, routine, 1), card.slot);
  const std::int64_t before = source.requests;
  cpu.set_mask(mask);
  const bool has_run = bench.wait_for([&] { return runs >= 3; }, 5 * patience_for(card));
  bench.require(has_run || source.requests > before,
                "the card to ask at each retrace once its driver is open",
                "no request: Open must turn that interrupt on");
  bench.require(has_run,
                "the handler to run the slot's VBL queue at each retrace, by calling the routine "
                "in $D28 with the slot in D0",
                fmt::format("a task run {} times in {} requests", runs, source.requests - before));
  return "a slot VBL task ran 3 times";
}

std::string closes_quietly(Bench& bench, const CardLoad& card) {
  Processor& cpu = bench.cpu;
  const SourceRecord& source = bench.source(card.name);
  if (card.survey.asks)
    bench.wait_for([&] { return source.response.count() > 0; }, 3 * patience_for(card));
  for (const Address unit : sw::open_drivers_in(bench.os, card.slot)) {
    const sw::Record block(cpu, sw::io::size);
    cpu.store(block[sw::io::number], cpu.peek(unit + sw::dce::number));
    const sw::OSErr result = sw::AppToolbox(cpu).with(sw::trap::close, block.address);
    if (result != sw::OSErr::none)
      bench.skip(fmt::format("a driver refuses to close, with error {}", raw(result)));
  }
  cpu.set_mask(Level::highest);
  require_quiet(bench, card, "Close");
  if (!card.program && cpu.peek(sw::slot_handler_list(bench.os, card.slot)) != nil &&
      card.survey.has_handler)
    bench.os.rules.tolerate("Close leaves a handler in the slot's queue");
  return "quiet for three periods";
}

}  // namespace

void add_rom_checks(Checks& checks, const Scenario& scenario, const CardLoad& card) {
  if (!card.survey.has_rom && card.survey.scrambled_rom.empty()) return;
  add_for(checks, scenario, card, "rom", "The Slot Manager accepts its declaration ROM",
          rom_is_sound)
      .bare()
      .within(5s)
      .with_notes();
  if (!card.survey.has_rom) return;
  add_for(checks, scenario, card, "primary_init",
          "PrimaryInit keeps its limits, and leaves interrupts off", starts_quietly)
      .bare()
      .with_notes();
  add_for(checks, scenario, card, "opens", "The drivers in its ROM open", drivers_open)
      .with_notes();
}

void add_driver_checks(Checks& checks, const Scenario& scenario, const CardLoad& card) {
  if (card.survey.has_handler)
    add_for(checks, scenario, card, "handler",
            "Its handler claims only its own requests, and keeps its registers", handler_behaves)
        .with_notes();
  if (card.survey.is_display || (card.is_screen && card.survey.has_handler))
    add_for(checks, scenario, card, "retrace", "Each retrace runs the slot's VBL queue",
            runs_vbl_queue);
  if (card.survey.has_drivers) {
    add_for(checks, scenario, card, "closes", "Close leaves its interrupts off", closes_quietly)
        .with_notes()
        .only_if(!card.is_general(), "the general card asks whatever its driver does");
  }
}

}  // namespace macirq::tb
