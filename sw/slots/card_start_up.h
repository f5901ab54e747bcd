// The steps of start-up that concern cards with a declaration ROM. A ROM that is refused is a
// Violation of the rule "rom".
#pragma once

#include "sw/slots/slot_table.h"

namespace macirq::sw {

/// A slot that may have a ROM. The stock cards have none, and are not searched.
struct SlotToSearch {
  Slot slot;
  bool must_have_rom;
};

/// Finds each ROM, enters its sResources, checks its parameter RAM, and runs its PrimaryInit.
/// Interrupts must be masked.
void start_cards(const Os& os, const std::vector<SlotToSearch>& slots, bool is_restart);

/// Whether any sResource was entered. It takes no guest time.
bool has_card_roms(const Os& os);

/// Whether its PrimaryInit asked that the card be left alone until its SecondaryInit.
bool is_put_off(const Os& os, Slot slot);
/// Unless that has been run.
void run_secondary_init(const Os& os, Slot slot, bool is_restart);

/// Runs each SecondaryInit, and opens the drivers that ask for that. Interrupts must be on.
void open_cards(const Os& os, bool is_restart);

/// OpenSlot, for a record of the table. It gives the driver's number.
OSErr open_card_driver(const Os& os, Address record, RefNum& number);

/// The DCEs of a slot's open drivers. It takes no guest time.
std::vector<Address> open_drivers_in(const Os& os, Slot slot);

}  // namespace macirq::sw
