// The processor work that the OS model spends. Bus cycles are never part of a cost: they are
// really made, and take what the hardware gives them.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "models/core/origin.h"
#include "models/m68k/registers.h"

namespace macirq {

enum class Cost : std::uint8_t {
  // The processor
  instruction,
  work_per_access,
  operand,
  interrupt_entry,
  trap_entry,
  rte,
  jsr,
  rts,
  jump,
  set_mask,
  save_registers,
  save_register,
  restore_registers,
  restore_register,
  // Dispatch
  trap_decode,
  trap_return,
  trap_address,
  interrupt_prologue,
  interrupt_epilogue,
  via_select,
  slot_scan,
  slot_test,
  slot_handler_call,
  // Managers
  argument_check,
  queue_link,
  queue_step,
  swap_mmu,
  load_mmu,
  tick,
  stack_sniffer,
  housekeeping,
  vbl_pass,
  vbl_visit,
  deferred_pass,
  deferred_visit,
  timer_read,
  timer_convert,
  timer_arm,
  heap_step,
  block_move,
  event_step,
  process_step,
  process_switch,
  process_launch,
  // Drivers
  driver_step,
  mouse_packet,
  mouse_step,
  sound_sample,
  // The cursor
  cursor_test,
  cursor_couple,
  cursor_setup,
  cursor_place,
  cursor_row,
  cursor_copy,
  cursor_combine,
  cursor_shift,
  cursor_expand,
};
constexpr std::size_t cost_count = raw(Cost::cursor_expand) + 1;

/// Whether it is the size of a step, which cannot be 0, and no piece of the OS's work.
constexpr bool is_step(Cost cost) {
  return cost == Cost::instruction || cost == Cost::work_per_access;
}

struct CostEntry {
  Cost cost;
  std::string_view name;
  std::array<Clocks, 3> clocks;  ///< by CpuType
  Origin origin;
  std::string_view source;
};

const std::array<CostEntry, cost_count>& cost_entries();

/// The costs in force on one machine.
class CostTable {
 public:
  explicit CostTable(CpuType type);

  Clocks operator[](Cost cost) const { return clocks_[raw(cost)]; }
  Clocks& operator[](Cost cost) { return clocks_[raw(cost)]; }

  CostTable times(std::int64_t factor) const;

 private:
  std::array<Clocks, cost_count> clocks_{};
};

}  // namespace macirq
