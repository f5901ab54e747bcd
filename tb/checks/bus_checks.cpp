#include "models/machine/address_map.h"
#include "sw/kernel/addressing.h"
#include "tb/checks/groups.h"
#include "tb/settings/load.h"

namespace macirq::tb {
namespace {

struct Probe {
  bool answered;
  Time took;
};

Probe probe(Bench& bench, Address address) {
  const Time start = bench.now();
  bool answered = true;
  try {
    bench.cpu.read(Cell<std::uint8_t>{address});
  } catch (const BusError&) {
    answered = false;
  }
  return {answered, bench.now() - start};
}

std::string cards_answer(Bench& bench) {
  const Machine machine = bench.scenario.hardware();
  std::vector<std::string> times;
  const auto try_card = [&](const std::string& name, Slot slot, Address address) {
    const Probe read = probe(bench, address);
    bench.require(read.answered,
                  fmt::format("{} in slot {} to answer within NuBus's time-out of 256 clocks", name,
                              to_string(slot)),
                  "a bus error after " + to_text(read.took) +
                      ": the card is too slow, or has too many wait states");
    times.push_back(fmt::format("slot {} in {}", to_string(slot), to_text(read.took)));
  };
  const auto try_screen = [&](const VideoConfig& screen) {
    if (is_card(screen.hardware) && !screen.is_own())
      try_card("the video card", screen.slot, screen.base(machine.ram_size));
  };
  try_screen(machine.video);
  for (const VideoConfig& monitor : machine.monitors) try_screen(monitor);
  for (const CardLoad& card : bench.scenario.cards) {
    // Of a card with a ROM, nothing else need be anywhere in particular. Its own check reads that.
    if (card.survey.has_rom && !card.asking) continue;
    const std::uint32_t offset =
        card.asking ? card.asking->read.offset : card.screen.base.value_or(0);
    try_card("card '" + card.name + "'", card.slot, address_map::slot_space(card.slot) + offset);
  }
  if (times.empty()) bench.skip("the only card has a ROM, and checks of its own");
  return to_text(times);
}

std::string require_bus_error(Bench& bench, Address address, Time limit) {
  const Probe read = probe(bench, address);
  bench.require(!read.answered && read.took <= limit,
                fmt::format("a read of {} to end in a bus error within {}", to_string(address),
                            to_text(limit)),
                (read.answered ? "an answer after " : "one after ") + to_text(read.took));
  return "a bus error after " + to_text(read.took);
}

// Four times the stock time-out is still short of a LocalTalk byte's deadline.
std::string empty_slots_time_out(Bench& bench) {
  std::string seen;
  for (const Slot slot : bench.empty_slots()) {
    const Address super_slot{unsigned{raw(slot)} << 28};
    for (const Address address : {address_map::slot_space(slot), super_slot}) {
      seen = require_bus_error(bench, address, 4 * 25'600ns);
    }
  }
  return seen;
}

std::string unassigned_address(Bench& bench) {
  const Address nowhere = bench.model.unassigned;
  if (const std::optional<Time> timeout = stock_machine(bench.model).bus_timeout) {
    return require_bus_error(bench, nowhere, 4 * *timeout);
  }
  bench.require(probe(bench, nowhere).answered, "every address to be acknowledged",
                "a bus error at " + to_string(nowhere));
  return "acknowledged, as this machine has no time-out";
}

// Each size of write, at each place in a long, must show in a read of the whole long.
template <class T>
void try_frame_buffer(Bench& bench, Address place) {
  const Cell<std::uint32_t> whole{place};
  for (unsigned offset = 0; offset < 4; offset += sizeof(T)) {
    for (const std::uint32_t pattern : {0x1234'5678U, ~0x1234'5678U}) {
      bench.cpu.store(whole, ~pattern);
      const auto shift = static_cast<unsigned>(8 * (4 - sizeof(T) - offset));
      const auto part = static_cast<T>(pattern >> shift);
      bench.cpu.store(Cell<T>{place + offset}, part);
      const std::uint32_t right = ~pattern ^ std::uint32_t{static_cast<T>(~T{})} << shift;
      const std::uint32_t read = bench.cpu.load(whole);
      bench.require(read == right,
                    fmt::format("${:08X} at {}, after a write of {} bytes at offset {}", right,
                                to_string(place), sizeof(T), offset),
                    fmt::format("${:08X}", read));
    }
  }
}

}  // namespace

std::string frame_buffer_holds(Bench& bench) {
  const Machine& machine = bench.scenario.machine;
  const int rows = machine.video.raster().height;
  for (const int row : {0, rows / 2, rows - 1}) {
    const Address place = machine.video.base(machine.ram_size) + row * machine.video.row_bytes();
    const auto try_all = [&] {
      try_frame_buffer<std::uint8_t>(bench, place);
      try_frame_buffer<std::uint16_t>(bench, place);
      try_frame_buffer<std::uint32_t>(bench, place);
    };
    machine.video.is_own() ? sw::reaching(bench.cpu, place, try_all) : try_all();
  }
  return "bytes, words and longs read back";
}

void add_bus_checks(Checks& checks, const Scenario& scenario) {
  const bool has_slots = scenario.machine.model->has_slots();
  const bool has_cards = is_card(scenario.machine.video.hardware) || !scenario.cards.empty() ||
                         !scenario.monitors.empty();
  checks.add("bus.cards", "Every card answers before the NuBus time-out", cards_answer)
      .bare()
      .only_if(has_slots, no_slots)
      .only_if(has_cards, "no card is fitted")
      .with([cards = scenario.cards, monitors = scenario.monitors,
             video = scenario.machine.video](Scenario& own) {
        if (video.is_own()) own.machine.video = video;
        own.cards = cards;
        own.monitors = monitors;
      });
  checks
      .add("bus.empty_slot", "Probing an empty slot soon ends in a bus error", empty_slots_time_out)
      .bare()
      .only_if(has_slots, no_slots);
  checks
      .add("bus.unassigned", "An unassigned address ends as on the stock board", unassigned_address)
      .bare()
      .within(2s);
  checks
      .add("bus.frame_buffer", "The frame buffer keeps what is written, in any size",
           frame_buffer_holds)
      .bare()
      .only_if(!scenario.machine.video.is_own(), "cursor.frame_buffer tries the card's");
}

}  // namespace macirq::tb
