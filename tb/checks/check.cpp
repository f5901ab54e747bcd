#include "tb/checks/groups.h"

namespace macirq::tb {

Checks checks_for(const Scenario& scenario) {
  Checks checks;
  for (const auto add : {add_bus_checks, add_encoder_checks, add_interrupt_checks, add_via_checks,
                         add_clock_checks, add_video_checks, add_slot_checks, add_card_checks,
                         add_timer_checks, add_task_checks, add_cursor_checks, add_load_checks}) {
    add(checks, scenario);
  }
  return checks;
}

}  // namespace macirq::tb
