// Guest code for the tests of the OS. Records are filled in at Apple's offsets and not through
// sw/abi, so that a mistake there shows.
#pragma once

#include "tests/support/mac.h"

namespace macirq::test {

using Code = std::function<void()>;

constexpr Slot video_slot{0x9};
constexpr Slot card_slot{0xB};
constexpr Address video_card{0xF990'0000};
constexpr std::int16_t no_err = 0;
constexpr std::int16_t q_err = -1;
constexpr std::int16_t v_typ_err = -2;
constexpr std::int16_t slot_num_err = -360;

constexpr Cell<std::uint8_t> byte_at(Address address) { return {address}; }
constexpr Cell<std::int16_t> word_at(Address address) { return {address}; }
constexpr Cell<Address> pointer_at(Address address) { return {address}; }

// --- Routines and records ---

Address new_routine(Mac& mac, Code code);
/// Code that adds `text` to the log.
Code noting(Mac& mac, std::string text);

Address deferred_record(Mac& mac, Code code, Address parameter = nil);
Address vbl_record(Mac& mac, int count, Code code, int phase = 0);
/// A VBL task that sets its count again before it runs `code`.
Address repeating_vbl_record(Mac& mac, int count, Code code, int phase = 0);
/// `code` says whether it served the interrupt.
Address slot_record(Mac& mac, int priority, std::function<bool()> code, Address parameter = nil);

/// The elements of a queue, from its head.
std::vector<Address> elements_of(Mac& mac, Address queue);

// --- Interrupts ---

/// Makes `code` the level-4 handler, which first ends the request.
void handle_level_4(Mac& mac, Code code);
/// Installs a handler that ends the slot's request, runs `code` and reports success.
void handle_slot(Mac& mac, Slot slot, Code code, int priority = 0);
/// Pulls a request line low, and works for long enough to be interrupted if the mask allows.
void request_on(Mac& mac, hw::Wire& line);
/// Runs `code` in a level-4 interrupt, now.
void at_level_4(Mac& mac, Code code);

/// Turns off VIA1's interrupts and the video card's, so that only the test's own come.
void silence_machine(Mac& mac);
/// Idles until that many more 60.15 Hz interrupts have been served.
void pass_ticks(Mac& mac, unsigned count);
/// Idles until 3 ms after that many more retraces of the screen.
void pass_frames(Mac& mac, unsigned count);

// --- Registers ---

int current_mask(Mac& mac);
/// Gives every register but A7 a value of its own, and returns them all.
Registers mark_registers(Mac& mac);
/// Overwrites D0-D3 and A0-A3.
void spoil_scratch_registers(Mac& mac);
/// The names of the registers that no longer hold what they did, as in "D0 A1".
std::string changed_registers(Mac& mac, const Registers& before);

}  // namespace macirq::test
