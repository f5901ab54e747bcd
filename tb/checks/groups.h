// Each of these is in the file of its name, and adds its checks for the user's scenario.
#pragma once

#include "tb/checks/bench.h"

namespace macirq::tb {

void add_bus_checks(Checks& checks, const Scenario& scenario);
void add_encoder_checks(Checks& checks, const Scenario& scenario);
void add_interrupt_checks(Checks& checks, const Scenario& scenario);
void add_via_checks(Checks& checks, const Scenario& scenario);
void add_rbv_checks(Checks& checks, const Scenario& scenario);
void add_clock_checks(Checks& checks, const Scenario& scenario);
void add_video_checks(Checks& checks, const Scenario& scenario);
void add_slot_checks(Checks& checks, const Scenario& scenario);
void add_card_checks(Checks& checks, const Scenario& scenario);
void add_timer_checks(Checks& checks, const Scenario& scenario);
void add_task_checks(Checks& checks, const Scenario& scenario);
void add_input_checks(Checks& checks, const Scenario& scenario);
void add_cursor_checks(Checks& checks, const Scenario& scenario);
void add_load_checks(Checks& checks, const Scenario& scenario);

/// add_card_checks calls these for each card.
void add_rom_checks(Checks& checks, const Scenario& scenario, const CardLoad& card);
void add_driver_checks(Checks& checks, const Scenario& scenario, const CardLoad& card);
void add_master_checks(Checks& checks, const Scenario& scenario, const CardLoad& card);

/// What the user says, or else what it was seen to have. One with neither must ask within three of
/// 40 ms.
inline Time period_of(const CardLoad& card) {
  return card.period != Time{} ? card.period : Time{card.survey.period.value_or(40ms)};
}

/// A program of the bus checks, that a card's own screen is held to as well.
std::string frame_buffer_holds(Bench& bench);

/// Where a check can play a card: the slots that can interrupt, but for the main screen's.
std::vector<Slot> spare_slots(const Scenario& scenario);

// Reasons to skip.
constexpr const char* no_slots = "this machine has no slots";
constexpr const char* no_free_slot = "the RBV has an input for no empty slot";
constexpr const char* needs_system_7 = "it needs os.version 7.0";

}  // namespace macirq::tb
