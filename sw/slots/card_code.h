// The 68k code in a card's ROM. It is copied to RAM, and is known there as the program NAME.rom.
#pragma once

#include "sw/slots/slot_table.h"

namespace macirq::sw {

inline std::string rom_program_name(const std::string& card) { return card + ".rom"; }

/// Checks the sExecBlock that an entry leads to, and calls it with an SEBlock. Throws rom::Fault.
enum class CardCode : std::uint8_t { primary_init, secondary_init, other };
void run_card_code(const Os& os, const RomPointer& entry, Address exec_block, CardCode kind);

/// A handle in the system heap, by the sResource's load record or from its driver directory. Throws
/// rom::Fault.
Address load_card_driver(const Os& os, Address record, Address exec_block);

/// Runs `steps` outside any interrupt, as work of the ROM in that slot. They give its result.
void as_rom_program(const Os& os, Slot slot, const std::function<std::int16_t()>& steps);

}  // namespace macirq::sw
