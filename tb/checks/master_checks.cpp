// A card in RTL as a bus master. The protocol is judged in every check; these give it cause.
#include <fmt/format.h>

#include "hw/nubus/nubus.h"
#include "tb/checks/bench.h"
#include "tb/checks/groups.h"
#include "tb/settings/card_driver.h"

namespace macirq::tb {
namespace {

constexpr const char* never_master =
    "it never asked for the bus: does its 'setup' start a transfer?";

Time time_for_transfers(const CardLoad& card) {
  return std::clamp<Time>(3 * period_of(card), 5ms, 3s);
}

// Each empty slot gets a master that wants the bus most of the time, and a handler that does too.
void add_rivals(Scenario& scenario) {
  const std::vector<Slot> slots = spare_slots(scenario);
  for (const Slot slot : slots) {
    if (scenario.occupies(slot)) continue;
    CardLoad rival;
    rival.name = "the rival in slot " + to_string(slot);
    rival.slot = slot;
    rival.dma = Bytes{1024};
    rival.dma_lock = 1 + raw(slot) % 2U;
    rival.period = 270us * slots.size() + 7us * raw(slot);
    complete_driver(rival, scenario.machine.nubus_clock);
    scenario.cards.push_back(rival);
  }
}

std::string shares_the_bus(Bench& bench, const CardLoad& card) {
  const auto& made = bench.transactions_of(card.name);
  bench.idle(time_for_transfers(card));
  if (made.empty()) bench.skip(never_master);
  const auto is_complete = [](const hw::nubus::Transaction& one) {
    return one.status == hw::nubus::Status::complete;
  };
  const auto done = std::count_if(made.begin(), made.end(), is_complete);
  bench.require(done > 0, "card '" + card.name + "' to reach RAM or another card",
                fmt::format("all its {} transactions fail, the first at {}: a card needs a "
                            "physical address of 32 bits, with no flags",
                            made.size(), to_string(made.front().address)));
  return fmt::format("{} transactions, against {} other masters and the processor", done,
                     bench.scenario.cards.size() - 1);
}

// Released masters ignore the status, and work, as the board says this only when it is told to.
std::string tries_again(Bench& bench, const CardLoad& card) {
  using hw::nubus::Status;
  const auto& made = bench.transactions_of(card.name);
  hw::Wire& admits = bench.board.expansion->admits_cards();
  const auto is_refused = [](const hw::nubus::Transaction& one) {
    return one.status == Status::try_again;
  };
  const auto refused = [&] { return std::find_if(made.begin(), made.end(), is_refused); };
  bench.hold(admits, false);
  const bool was_refused =
      bench.wait_for([&] { return refused() != made.end(); }, time_for_transfers(card));
  bench.release(admits);
  if (!was_refused)
    bench.skip(made.empty() ? never_master : "it made no further transfer to the main board");
  const Address address = refused()->address;
  const auto has_repeated = [&] {
    return std::next(refused()) != made.end() && std::next(refused())->address == address;
  };
  if (bench.wait_for(has_repeated, 1ms)) return "it repeated the transfer";
  bench.os.rules.tolerate(
      fmt::format("card '{}' does not repeat a transfer that ends in try-again-later, so the word "
                  "for {} was lost",
                  card.name, to_string(address)));
  return "it kept to the protocol";
}

}  // namespace

void add_master_checks(Checks& checks, const Scenario& scenario, const CardLoad& card) {
  if (!card.rtl.may_be_master) return;
  const auto add = [&](const char* name, const char* relies_on, auto program) -> Check& {
    return checks
        .add("card." + card.name + "." + name, relies_on,
             [card, program](Bench& bench) { return program(bench, card); })
        .within(time_for_transfers(card) + 1s)
        .with_stock_vias()
        .with_notes();
  };
  add("master", "As a master it arbitrates fairly, and gives the bus back", shares_the_bus)
      .with([fit = only(card, scenario)](Scenario& own) {
        fit(own);
        add_rivals(own);
      });
  add("retries", "As a master it copes with try-again-later", tries_again)
      .with(only(card, scenario));
}

}  // namespace macirq::tb
