#include <map>

#include "tb/checks/groups.h"
#include "tb/settings/load.h"

namespace macirq::tb {

std::string_view title_of(Part part) {
  constexpr std::array<std::string_view, 5> titles = {"encoder", "VIA1", "VIA2", "RBV", "video"};
  return titles.at(raw(part));
}

void use_stock(Part part, Scenario& scenario) {
  Machine& machine = scenario.machine;
  const Machine stock = stock_machine(*machine.model);
  const hw::Parts ours;
  switch (part) {
    case Part::encoder:
      scenario.parts.encoder = ours.encoder;
      machine.irq = stock.irq;
      return;
    case Part::video: scenario.parts.video = ours.video; return;
    case Part::rbv: scenario.parts.rbv = ours.rbv; return;
    case Part::via1: scenario.parts.via1 = ours.via1; break;
    case Part::via2: scenario.parts.via2 = ours.via2; break;
  }
  machine.via_clock = stock.via_clock;
  machine.via_access = stock.via_access;
}

std::function<void(Scenario&)> only(const CardLoad& card, const Scenario& users, bool as_screen) {
  return [card, whole = std::make_shared<const Scenario>(users), as_screen](Scenario& own) {
    own.fit(card, *whole, as_screen);
    own.longest_start_up +=
        card.survey.start_up.value_or(0ns) * 8;  // the deepest mode is slower to paint
  };
}

std::string usual_symptom(const std::string& check) {
  static const std::map<std::string, std::string> by_group = {
      {"bus", "the machine would hang or crash as it looks for its cards, or draw wrongly"},
      {"encoder", "interrupts would be lost, or go to the wrong handler and crash it"},
      {"interrupts", "interrupts would be lost, or go to the wrong handler and crash it"},
      {"via1", "the Time Manager or another of this chip's users would go wrong"},
      {"via2", "the tick or another of this chip's users would go wrong"},
      {"rbv", "the cursor, the cards or sound would stop, or their interrupt never end"},
      {"clocks", "the time of day, double clicks and all that counts ticks would be wrong"},
      {"video", "the cursor would freeze or stutter"},
      {"slots", "a card would never be served, or end in system error 51"},
      {"card", "the card would stop working, or take the machine down"},
      {"timers", "music and all else that the Time Manager paces would be out of time"},
      {"vbl", "animation and other periodic tasks would stutter or stop"},
      {"deferred", "drivers would leave their work undone"},
      {"keyboard", "keys would be lost or wrong"},
      {"cursor", "the cursor would freeze, jump or leave a trail"},
      {"serial", "the modem port would lose bytes"},
      {"sound", "sound would click or stop"}};
  return by_group.at(check.substr(0, check.find('.')));
}

Checks checks_for(const Scenario& scenario) {
  Checks checks;
  for (const auto add :
       {add_bus_checks, add_encoder_checks, add_interrupt_checks, add_via_checks, add_rbv_checks,
        add_clock_checks, add_video_checks, add_slot_checks, add_card_checks, add_timer_checks,
        add_task_checks, add_input_checks, add_cursor_checks, add_load_checks}) {
    add(checks, scenario);
  }
  return checks;
}

}  // namespace macirq::tb
