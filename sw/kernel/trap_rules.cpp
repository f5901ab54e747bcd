// The part of Rules that knows which traps may be called when.
#include <algorithm>

#include <fmt/format.h>

#include "sw/abi/process_records.h"
#include "sw/kernel/rules.h"

namespace macirq::sw {
namespace {

// Apple's list, with the two calls that it only discourages and the two that stop in a debugger.
constexpr std::array safe_traps = {
    trap::ins_time,       trap::prime_time,    trap::rmv_time,      trap::dt_install,
    trap::slot_v_install, trap::slot_v_remove, trap::v_remove,      trap::attach_vbl,
    trap::do_vbl_task,    trap::nm_install,    trap::nm_remove,     trap::enqueue,
    trap::dequeue,        trap::block_move,    trap::strip_address, trap::swap_mmu_mode,
    trap::post_event,     trap::tick_count,    trap::gestalt,       trap::debugger,
    trap::debug_str,      trap::sys_error,     trap::defer_user_fn};

constexpr std::array safe_selectors = {Selector::get_current_process, Selector::get_front_process,
                                       Selector::get_next_process, Selector::same_process,
                                       Selector::wake_up_process};

constexpr bool is_same_trap(TrapWord a, TrapWord b) {
  return ((raw(a) ^ raw(b)) & (trap::is_toolbox(a) ? 0xFBFF : 0xF8FF)) == 0;
}

// The Slot Manager's routines that allocate memory
constexpr std::array<std::uint16_t, 8> unsafe_slot_selectors = {0x03, 0x05, 0x20, 0x21,
                                                                0x23, 0x25, 0x29, 0x2D};

}  // namespace

// The three beside the Slot Manager's are how any code gets at its card.
void Rules::check_early_trap(TrapWord word, Cell<Address> entry) const {
  for (const TrapWord allowed :
       {trap::slot_manager, trap::swap_mmu_mode, trap::strip_address, trap::get_trap_address}) {
    if (is_same_trap(allowed, word)) return;
  }
  tolerate(fmt::format("a PrimaryInit calls {}, and may count on the Slot Manager alone",
                       cpu_.events().text(cpu_.name_of(cpu_.peek(entry)))));
}

void Rules::check_trap(TrapWord word, Cell<Address> entry) const {
  const auto is = [word](TrapWord other) { return is_same_trap(other, word); };
  if (std::any_of(safe_traps.begin(), safe_traps.end(), is)) return;
  if (is(trap::set_cursor) && cpu_.peek(lowmem::crsr_busy) == 0) return;
  if (is(trap::slot_manager) &&
      std::count(unsafe_slot_selectors.begin(), unsafe_slot_selectors.end(),
                 from_bits<std::uint16_t>(cpu_.regs.d[0])) == 0)
    return;
  if (trap::plain(word) >= trap::read && trap::plain(word) <= trap::kill_io) {
    if ((raw(word) & (trap::asynchronous_bit | trap::immediate_bit)) != 0) return;
    return report(
        Rule::synchronous_call,
        fmt::format("a synchronous {} at interrupt time waits for ever if its driver is busy",
                    cpu_.events().text(cpu_.name_of(cpu_.peek(entry)))));
  }
  const Selector selector = cpu_.peek(Cell<Selector>{cpu_.regs.sp()});
  if (is(trap::load_seg)) {
    return report(Rule::unloaded_segment,
                  fmt::format("a call into segment {}, which is not loaded, at interrupt time",
                              raw(selector)));
  }
  std::string call = fmt::format("trap ${:04X}", raw(word));
  if (is(trap::os_dispatch)) {
    if (std::find(safe_selectors.begin(), safe_selectors.end(), selector) != safe_selectors.end())
      return;
    call += fmt::format(" with selector ${:02X}", raw(selector));
  }
  report(Rule::unsafe_call, fmt::format("{} ({}) is not safe at interrupt time",
                                        cpu_.events().text(cpu_.name_of(cpu_.peek(entry))), call));
}

}  // namespace macirq::sw
