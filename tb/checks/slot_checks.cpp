// The stimulus port plays a card in each empty slot, and the OS's dispatcher serves them.
#include <set>
#include <utility>

#include "sw/managers/slot_interrupts.h"
#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

class PretendCards {
 public:
  explicit PretendCards(Bench& bench) : slots(spare_slots(bench.scenario)), bench_(bench) {
    for (const Slot slot : slots) {
      const Address routine = bench.os.subroutine("slot " + to_string(slot), Role::handler,
                                                  [this, slot] { serve(slot); });
      bench.toolbox.s_int_install(sw::new_slot_handler(bench.os, routine, 0), slot);
    }
  }

  void ask(Slot slot, Clocks delay = {}) {
    asked_.insert(slot);
    bench_.hold(bench_.board.nmrq_n(slot), false, delay);
  }

  /// Each request since the last call must soon have been served, and once.
  void expect_served(const std::string& when) {
    bench_.wait_for([this] { return served_.size() >= asked_.size(); }, 5ms);
    bench_.idle(Time{50us});
    bench_.require(served_ == asked_, "the handlers of slots " + names(asked_) + " to run " + when,
                   "those of " + names(served_));
    asked_.clear();
    served_.clear();
  }

  bool any_served() const { return !served_.empty(); }

  const std::vector<Slot> slots;
  std::function<void()> in_next_handler;

 private:
  static std::string names(const std::multiset<Slot>& of) {
    std::vector<std::string> all;
    all.reserve(of.size());
    for (const Slot slot : of) all.push_back(to_string(slot));
    return to_text(all);
  }

  void serve(Slot slot) {
    served_.insert(slot);
    if (served_.size() > 8)
      bench_.fail("slot " + to_string(slot) + "'s line to read high once it has risen",
                  "its handler called again and again");
    if (in_next_handler) std::exchange(in_next_handler, nullptr)();
    bench_.release(bench_.board.nmrq_n(slot));
    bench_.cpu.spend(bench_.clocks_in(5us));
    bench_.cpu.regs.d[0] = 1;
  }

  Bench& bench_;
  std::multiset<Slot> asked_;
  std::multiset<Slot> served_;
};

std::string each_slot(Bench& bench) {
  PretendCards cards(bench);
  for (const Slot slot : cards.slots) {
    cards.ask(slot);
    cards.expect_served("when that slot asks alone");
  }
  return fmt::format("{} slots", cards.slots.size());
}

std::string slots_together(Bench& bench) {
  PretendCards cards(bench);
  for (const Slot slot : cards.slots) cards.ask(slot);
  cards.expect_served("when they ask at once");
  int tries = 0;
  for (Time gap{}; gap < 80us; gap += 250ns, ++tries) {
    cards.ask(cards.slots.back());
    cards.ask(cards.slots.front(), bench.clocks_in(gap));
    cards.expect_served("when they ask " + to_text(gap) + " apart");
  }
  return fmt::format("at once, and at {} distances", tries);
}

std::string slot_during_another(Bench& bench) {
  PretendCards cards(bench);
  for (const Slot first : cards.slots) {
    for (const Slot second : cards.slots) {
      if (first == second) continue;
      cards.in_next_handler = [&] {
        cards.ask(second);
        bench.cpu.spend(bench.clocks_in(5us));
      };
      cards.ask(first);
      cards.expect_served("when " + to_string(second) + " asks in the other's handler");
      cards.ask(first);
      cards.expect_served("for a later request");
    }
  }
  return fmt::format("{} pairs", cards.slots.size() * (cards.slots.size() - 1));
}

std::string slots_held(Bench& bench) {
  PretendCards cards(bench);
  bench.cpu.set_mask(bench.model.levels.via2);
  for (const Slot slot : cards.slots) cards.ask(slot);
  bench.idle(Time{20ms});
  bench.require(!cards.any_served(), "no slot handler to run under mask 2", "one run");
  bench.cpu.set_mask(Level::none);
  cards.expect_served("after a mask of 20 ms");
  return "each was served once";
}

std::string slot_with_no_handler(Bench& bench) {
  const Slot slot = spare_slots(bench.scenario).front();
  std::string seen = "no error in 5 ms";
  bench.hold(bench.board.nmrq_n(slot), false);
  try {
    bench.idle(Time{5ms});
  } catch (const SystemError& error) {
    seen = error.what();
  }
  const std::string right = "system error 51: no handler served slot " + to_string(slot);
  bench.require(seen.rfind(right, 0) == 0, right, seen);
  return "system error 51 named slot " + to_string(slot);
}

}  // namespace

void add_slot_checks(Checks& checks, const Scenario& scenario) {
  const auto add = [&](const char* name, const char* relies_on,
                       const Check::Program& program) -> Check& {
    return checks.add(name, relies_on, program)
        .only_if(scenario.machine.model->has_slots(), no_slots)
        .only_if(!spare_slots(scenario).empty(), no_free_slot);
  };
  const auto add_for_two = [&](auto... what) {
    add(what...).only_if(spare_slots(scenario).size() > 1,
                         "the RBV has an input for only one empty slot");
  };
  add("slots.each", "Each slot's request reaches that slot's handler", each_slot);
  add_for_two("slots.together", "Requests that overlap in any way are all served", slots_together);
  add_for_two("slots.during", "A request during another slot's handler is not lost",
              slot_during_another);
  add("slots.held", "Requests wait through a mask of 20 ms", slots_held);
  add("slots.unclaimed", "A request with no handler is reported, with its slot",
      slot_with_no_handler);
}

}  // namespace macirq::tb
