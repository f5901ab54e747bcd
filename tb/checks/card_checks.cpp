// The scenario's own cards, each with its driver. A card of the user's also ends any check in which
// it breaks the protocol.
#include "hw/nubus/nubus.h"
#include "models/machine/address_map.h"
#include "tb/checks/groups.h"
#include "tb/checks/periodic_source.h"

namespace macirq::tb {
namespace {

constexpr Time longest_period = 1s;

PeriodicSource as_source(const CardLoad& card) {
  return {card.name, card.slot,
          [period = period_of(card)](std::int64_t count) { return period * count; }};
}

std::string keeps_to_its_slot(Bench& bench, const CardLoad& card) {
  int cycles = 0;
  for (unsigned index = 0; index < slot_count; ++index) {
    const Slot slot = slot_at(index);
    if (slot == card.slot) continue;
    const Address super_slot{unsigned{raw(slot)} << 28};
    for (const Address space :
         {address_map::slot_space(slot), super_slot, super_slot + (raw(card.slot) << 24)}) {
      const Cell<std::uint32_t> place{space +
                                      (card.asking ? card.asking->read.offset & 0xFFFC : 0)};
      for (const bool write : {false, true}) {
        // The data of a write looks like the card's own address, in case it takes that for a start.
        const std::uint32_t data = __builtin_bswap32(raw(address_map::slot_space(card.slot)));
        ++cycles;
        try {
          write ? bench.cpu.write(place, data) : void(bench.cpu.read(place));
        } catch (const BusError&) {
          continue;  // an empty slot
        }
      }
    }
  }
  bench.idle(Time{10us});
  // /AD means nothing in these, so it may as well be the card's own address.
  using hw::nubus::Attention;
  for (const Address own :
       {address_map::slot_space(card.slot), Address{unsigned{raw(card.slot)} << 28}}) {
    for (const Attention kind : {Attention::resource_lock, Attention::null}) {
      bench.board.expansion->nubus().attend(
          bench.now(), kind, raw(own) + (card.asking ? card.asking->read.offset & ~3U : 0));
      bench.board.cpu.look_ahead();
      bench.idle(Time{30us});
    }
  }
  return fmt::format("quiet through {} cycles for other slots{}", cycles,
                     card.rtl.is_set() ? ", and 4 attention cycles" : "");
}

std::string is_served(Bench& bench, const CardLoad& card) {
  const SourceRecord& source = bench.source(card.name);
  const Time period = period_of(card);
  const Time start = bench.now();
  const auto enough = [&] { return source.latency.count() >= 3 && bench.now() - start >= 50ms; };
  const bool had_enough = bench.wait_for(enough, 4 * period + 50ms);
  bench.require(had_enough,
                fmt::format("card '{}' to ask and be served 3 times in {}", card.name,
                            to_text(4 * period + 50ms)),
                fmt::format("{} requests, and {} served", source.requests, source.latency.count()));
  return fmt::format("{} served, the latest after {}", source.latency.count(),
                     to_text(source.latency.max()));
}

std::string can_be_disabled(Bench& bench, const CardLoad& card) {
  hw::Wire& line = bench.board.nmrq_n(card.slot);
  const auto asks = [&] {
    return bench.wait_for([&] { return !line.read(); }, 3 * period_of(card));
  };
  bench.cpu.set_mask(Level::highest);
  bench.require(asks(), "card '" + card.name + "' to ask while it is enabled", "no request");
  sw::perform(bench.cpu, card.slot, card.disable);
  sw::perform(bench.cpu, card.slot, card.clear);
  bench.idle(Time{10us});
  bench.require(
      !asks(),
      "/NMRQ of card '" + card.name + "' to stay high once it is disabled and acknowledged",
      "another request: the acknowledge turned the interrupt on again");
  return "quiet for three periods";
}

}  // namespace

void add_card_checks(Checks& checks, const Scenario& scenario) {
  for (CardLoad card : scenario.cards) {
    const std::string no_driver =
        !card.rtl.can_ask         ? "nothing in its RTL drives /NMRQ"
        : card.survey.has_handler ? "it does not ask unless it is told to, and gives no 'period'"
        : card.program            ? "it gives no 'clear', and its program installs no handler"
        : card.survey.has_rom ? "it gives no 'clear', and no driver in its ROM installs a handler"
                              : "it gives no 'clear'";
    const bool is_to_ask = card.survey.asks || card.survey.is_display || card.period != Time{};
    const bool can_be_served =
        card.rtl.can_ask &&
        (card.survey.has_handler ? is_to_ask : !card.clear.empty() || card.custom != nullptr);
    if (!card.survey.has_handler) card.program.reset();
    // The stock card is checked at its plainest.
    if (card.replay) card.period = 1ms;
    card.start = card.jitter = card.burst_gap = {};
    card.burst = card.queue = 1;
    card.lateness.clear();
    if (card.is_general()) card.dma = {};
    card.replay.reset();
    const auto add = [&](const char* name, const char* relies_on,
                         std::string (*program)(Bench&, const CardLoad&)) -> Check& {
      return checks
          .add("card." + card.name + "." + name, relies_on,
               [card, program](Bench& bench) { return program(bench, card); })
          .within(5 * period_of(card) + 2s)
          .with(only(card, scenario));
    };
    const auto add_with_driver = [&](auto... what) -> Check& {
      return add(what...)
          .only_if(can_be_served, no_driver)
          .only_if(card.period <= longest_period, "it asks less than once a second");
    };
    add("protocol", "The card leaves the bus alone unless it is addressed", keeps_to_its_slot)
        .bare()
        .within(1s);
    add_rom_checks(checks, scenario, card);
    add_driver_checks(checks, scenario, card);
    add_with_driver(
        "latched", "Its request lasts until it is cleared",
        [](Bench& bench, const CardLoad& own) { return require_latched(bench, as_source(own)); });
    add_with_driver("served", "Its driver finds its request, and can clear it", is_served);
    add_with_driver(
        "rate", "Its requests keep to its period, with no drift",
        [](Bench& bench, const CardLoad& own) { return require_steady(bench, as_source(own)); })
        .with_stock_vias()
        .lasting(200ms)
        .only_if(card.period != Time{}, "it gives no 'period'");
    add_with_driver("disabled", "Clearing a disabled request leaves it off", can_be_disabled)
        .only_if(!card.disable.empty(), "it gives no 'disable'")
        .only_if(!card.clear.empty() || card.custom != nullptr, "it gives no 'clear'");
    add_master_checks(checks, scenario, card);
  }
}

}  // namespace macirq::tb
