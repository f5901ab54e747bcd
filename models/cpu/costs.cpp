#include "models/cpu/costs.h"

namespace macirq {
namespace {

using Timing = std::array<Clocks, 3>;

constexpr Timing clocks(int m68000, int m68020, int m68030) {
  return {Clocks{m68000}, Clocks{m68020}, Clocks{m68030}};
}

// Apple's code is not at hand, so each step of a manager is an assumed mix of register
// operations and branches, at Motorola's times. Interrupt code mostly misses the 68020's and
// 68030's caches, so theirs include the part of a fetch from ROM that the work does not hide. A
// branch is half taken, half not. tests/annotations holds some steps to real code on the core.
constexpr Timing mix(int operations, int branches) {
  return clocks(6 * operations + 9 * branches, 4 * operations + 9 * branches,
                3 * operations + 8 * branches);
}

constexpr Origin assumed = Origin::assumed;
constexpr Origin derived = Origin::derived;
constexpr Origin fitted = Origin::fitted;
constexpr Origin recalled = Origin::recalled;

// clang-format off
constexpr std::array<CostEntry, cost_count> entries = {{
  {Cost::instruction, "instruction", clocks(12, 6, 6), assumed,
   "clocks between instruction boundaries in annotated work and the idle loop"},
  {Cost::work_per_access, "work_per_access", clocks(6, 8, 8), assumed,
   "work given in clk holds one RAM cycle in this many clocks, as if RAM had no wait states"},
  {Cost::operand, "operand", clocks(8, 6, 5), derived,
   "MOVE between (d16,An) and a register, uncached, less its operand's bus cycles"},
  {Cost::interrupt_entry, "interrupt_entry", clocks(20, 8, 11), derived,
   "Motorola's 44, 26 and 23 clocks, less acknowledge, frame and vector cycles"},
  {Cost::trap_entry, "trap_entry", clocks(14, 5, 8), derived,
   "A-line exception of 34, 20 and 18 clocks, less frame and vector cycles"},
  {Cost::rte, "rte", clocks(8, 9, 10), derived, "RTE of 20, 21 and 18 clocks, less the frame's cycles"},
  {Cost::jsr, "jsr", clocks(8, 7, 6), derived, "JSR (An), uncached, less the push"},
  {Cost::rts, "rts", clocks(8, 9, 8), derived, "RTS, uncached, less the pop"},
  {Cost::jump, "jump", clocks(8, 9, 8), derived, "JMP (An), uncached"},
  {Cost::set_mask, "set_mask", clocks(20, 15, 14), Origin::implementation, "ORI to SR, uncached"},
  {Cost::save_registers, "save_registers", clocks(8, 8, 6), recalled, "MOVEM.L to -(SP): its fixed part"},
  {Cost::save_register, "save_register", clocks(0, 0, 0), recalled, "each register, beyond its bus cycles"},
  {Cost::restore_registers, "restore_registers", clocks(12, 13, 10), recalled, "MOVEM.L from (SP)+: its fixed part"},
  {Cost::restore_register, "restore_register", clocks(0, 1, 2), recalled, "each register, beyond its bus cycles"},

  {Cost::trap_decode, "trap_decode", mix(5, 2), assumed, "split a trap word, index its table"},
  {Cost::trap_return, "trap_return", mix(2, 0), assumed, "drop the frame, test D0"},
  {Cost::trap_address, "trap_address", mix(5, 3), assumed, "find a trap's table entry"},
  {Cost::interrupt_prologue, "interrupt_prologue", clocks(9, 30, 22), assumed, "test the addressing mode, and keep it on the stack"},
  {Cost::interrupt_epilogue, "interrupt_epilogue", clocks(18, 36, 30), assumed, "test for deferred tasks, and pop and test the mode"},
  {Cost::via_select, "via_select", mix(4, 1), assumed, "AND flags with enables, look up the lowest"},
  {Cost::slot_scan, "slot_scan", mix(2, 1), assumed, "invert and test the slot lines"},
  {Cost::slot_test, "slot_test", mix(1, 2), assumed, "test one slot's line, and loop"},
  {Cost::slot_handler_call, "slot_handler_call", mix(2, 2), assumed, "step to a handler, test its result"},

  {Cost::argument_check, "argument_check", mix(3, 1), assumed, "check a type or a slot, set the result"},
  {Cost::queue_link, "queue_link", clocks(27, 14, 14), assumed, "link or unlink an element"},
  {Cost::queue_step, "queue_step", mix(2, 2), assumed, "compare one element in a search"},
  {Cost::swap_mmu, "swap_mmu", mix(3, 2), assumed, "compare and choose the addressing mode"},
  {Cost::load_mmu, "load_mmu", clocks(0, 0, 100), assumed, "the 68030's PMOVEs to its root pointer and control"},
  {Cost::tick, "tick", mix(4, 4), assumed, "count a tick, see which system tasks are due"},
  {Cost::stack_sniffer, "stack_sniffer", mix(2, 3), assumed, "compare the stack with its limits"},
  {Cost::housekeeping, "housekeeping", mix(8, 4), assumed, "look for a new disk or keyboard, and find none"},
  {Cost::vbl_pass, "vbl_pass", mix(2, 2), assumed, "test the busy flag and the cursor's queue"},
  {Cost::vbl_visit, "vbl_visit", mix(1, 3), assumed, "count one VBL task down"},
  {Cost::deferred_pass, "deferred_pass", clocks(39, 31, 27), assumed, "test the saved mask and both busy flags"},
  {Cost::deferred_visit, "deferred_visit", mix(1, 2), assumed, "take one deferred task"},
  {Cost::timer_read, "timer_read", mix(5, 2), assumed, "join a VIA counter's bytes, and extend the count"},
  {Cost::timer_convert, "timer_convert", clocks(260, 70, 60), assumed, "between counts and time: a long multiplication"},
  {Cost::timer_arm, "timer_arm", mix(5, 2), assumed, "round a delay to the grain, and limit it to 16 bits"},

  {Cost::heap_step, "heap_step", mix(3, 2), assumed, "look at one block of a heap, or one resource"},
  {Cost::block_move, "block_move", clocks(6, 2, 2), assumed, "each long of an unrolled copy, less its bus cycles"},
  {Cost::event_step, "event_step", mix(40, 20), assumed, "an event call's own work, with no windows to look after"},
  {Cost::process_step, "process_step", mix(4, 4), assumed, "see whether one process may run"},
  {Cost::process_switch, "process_switch", mix(200, 60), assumed, "a switch, beyond the globals, patches and tasks that are really moved"},
  {Cost::process_launch, "process_launch", mix(2000, 500), assumed, "a launch or an exit, with no time for the disk"},
  {Cost::driver_step, "driver_step", mix(2, 1), assumed, "a driver's decision between two accesses"},
  {Cost::mouse_packet, "mouse_packet", mix(10, 2), assumed, "extend two 7-bit movements, test the button"},
  {Cost::mouse_step, "mouse_step", mix(3, 2), assumed, "find the direction of one step of the Plus's mouse"},
  {Cost::sound_sample, "sound_sample", clocks(14, 7, 7), assumed, "MOVE.B and DBRA in a cached loop, less the bus cycles"},

  {Cost::cursor_test, "cursor_test", mix(0, 2), assumed, "test the cursor's flags"},
  {Cost::cursor_couple, "cursor_couple", mix(20, 8), assumed, "scale and pin the mouse"},
  {Cost::cursor_setup, "cursor_setup", clocks(6600, 6600, 6600), fitted,
   "the part of a drawing with Color QuickDraw that no source describes, fitted to Apple's 700 and 900 µs on the 68020; the same is assumed for the 68030"},
  {Cost::cursor_place, "cursor_place", mix(24, 8), assumed, "clip the cursor's box, widen it to whole longs, and find its address"},
  {Cost::cursor_row, "cursor_row", clocks(18, 18, 20), derived, "step one row in a cached loop: ADDA and DBRA, and for colour a jump into the unrolled row"},
  {Cost::cursor_copy, "cursor_copy", clocks(4, 1, 1), derived, "MOVE.L (An)+,(An)+, unrolled, less its bus cycles"},
  {Cost::cursor_combine, "cursor_combine", clocks(38, 14, 11), derived,
   "mask and invert one long of an image that lies on a byte boundary, unrolled, less the bus cycles"},
  {Cost::cursor_shift, "cursor_shift", clocks(96, 40, 38), derived,
   "the same with a shift: two bit fields, or on the 68000 two LSRs of a mean 8 bits"},
  {Cost::cursor_expand, "cursor_expand", mix(2, 1), assumed, "widen one pixel to the screen's depth"},
}};
// clang-format on

constexpr bool in_enum_order() {
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (raw(entries[i].cost) != i || entries[i].name.empty()) return false;
  }
  return true;
}
static_assert(in_enum_order());

}  // namespace

const std::array<CostEntry, cost_count>& cost_entries() { return entries; }

CostTable::CostTable(CpuType type) {
  for (const CostEntry& entry : entries) (*this)[entry.cost] = entry.clocks.at(raw(type));
}

CostTable CostTable::times(std::int64_t factor) const {
  CostTable scaled = *this;
  for (Clocks& clocks : scaled.clocks_) clocks = clocks * factor;
  return scaled;
}

}  // namespace macirq
