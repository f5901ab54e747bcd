// The unit table, which holds a handle to the DCE of each driver.
#pragma once

#include "sw/abi/device_records.h"
#include "sw/kernel/os.h"

namespace macirq::sw {

void install_unit_table(const Os& os);

/// Where each kind of driver looks for a place.
enum class FirstUnit : std::int16_t { accessory = 12, slot = 48 };
std::optional<RefNum> free_unit(const Os& os, FirstUnit first);

/// Nothing, for a number that is outside the table.
std::optional<Cell<Address>> unit_entry(const Os& os, RefNum number);
/// The DCE, or nil.
Address unit_of(const Os& os, RefNum number);
/// Every DCE. It takes no guest time.
std::vector<Address> peek_units(const Os& os);

/// A cleared DCE at a free place, which stays locked; or nil if there is no room.
Address new_unit(const Os& os, RefNum number);
void remove_unit(const Os& os, RefNum number);

/// `driver` is a pointer to a 'DRVR', or with driver::is_in_handle in `flags` a handle to one.
void adopt_driver(const Os& os, Address unit, Address driver, std::uint16_t flags = 0);
Address driver_of(const Os& os, Address unit);
bool has_flag(const Os& os, Address unit, std::uint16_t flag);
void set_flag(const Os& os, Address unit, std::uint16_t flag, bool on);

/// Locks the driver, and leaves A0 and A1 as its routines expect. Returns where that one begins.
Address prepare_call(const Os& os, Address unit, driver::Routine routine, Address block);
OSErr call_driver(const Os& os, Address unit, driver::Routine routine, Address block);
void unlock_driver(const Os& os, Address unit);

}  // namespace macirq::sw
