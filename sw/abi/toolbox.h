#pragma once

#include <optional>

#include "models/cpu/processor.h"
#include "sw/abi/lowmem.h"
#include "sw/abi/records.h"
#include "sw/abi/traps.h"

namespace macirq::sw {

/// The caller's side of the OS, for guest code in C++. Like a compiler's glue, each routine puts
/// its arguments where Apple's convention wants them and executes the trap, so patches apply.
class Toolbox {
 public:
  explicit Toolbox(Processor& cpu) : cpu_(cpu) {}

  OSErr v_install(Address task) { return os_trap(trap::v_install, task); }
  OSErr v_remove(Address task) { return os_trap(trap::v_remove, task); }
  OSErr slot_v_install(Address task, Slot slot) {
    return os_trap(trap::slot_v_install, task, raw(slot));
  }
  OSErr slot_v_remove(Address task, Slot slot) {
    return os_trap(trap::slot_v_remove, task, raw(slot));
  }
  OSErr attach_vbl(Slot slot) { return os_trap(trap::attach_vbl, nil, raw(slot)); }
  OSErr do_vbl_task(Slot slot) { return os_trap(trap::do_vbl_task, nil, raw(slot)); }
  static constexpr Address get_vbl_q_hdr() { return lowmem::vbl_queue; }
  std::uint32_t tick_count();

  OSErr ins_time(Address task) { return os_trap(trap::ins_time, task); }
  OSErr ins_x_time(Address task) { return os_trap(trap::ins_x_time, task); }
  /// `count` is milliseconds, or negated microseconds.
  OSErr prime_time(Address task, std::int32_t count) {
    return os_trap(trap::prime_time, task, to_bits(count));
  }
  OSErr rmv_time(Address task) { return os_trap(trap::rmv_time, task); }
  Microseconds microseconds();

  OSErr dt_install(Address task) { return os_trap(trap::dt_install, task); }
  /// Through jDTInstall, which spares an interrupt handler the trap dispatcher.
  OSErr dt_install_direct(Address task);

  OSErr s_int_install(Address handler, Slot slot) {
    return os_trap(trap::s_int_install, handler, raw(slot));
  }
  OSErr s_int_remove(Address handler, Slot slot) {
    return os_trap(trap::s_int_remove, handler, raw(slot));
  }

  void enqueue(Address element, Address queue);
  OSErr dequeue(Address element, Address queue);

  Address get_trap_address(TrapWord word);
  void set_trap_address(TrapWord word, Address routine);
  bool trap_available(TrapWord word) {
    return get_trap_address(word) != get_trap_address(trap::unimplemented);
  }

  /// Gives nothing for a selector that is unknown.
  std::optional<std::uint32_t> gestalt(OSType selector);
  OSErr new_gestalt(OSType selector, Address function) {
    return os_trap(trap::new_gestalt, function, raw(selector));
  }

  /// Returns the mode that was in force.
  Addressing swap_mmu_mode(Addressing mode);
  Address strip_address(Address address);
  void sys_error(std::int16_t number) { os_trap(trap::sys_error, nil, to_bits(number)); }

  void init_cursor() { cpu_.trap(trap::init_cursor); }
  void set_cursor(Address cursor);
  void hide_cursor() { cpu_.trap(trap::hide_cursor); }
  void show_cursor() { cpu_.trap(trap::show_cursor); }
  void obscure_cursor() { cpu_.trap(trap::obscure_cursor); }
  void shield_cursor(Address rect, Point offset);
  /// There is no trap for this: it writes the globals, and the next update moves the cursor.
  void warp_mouse(Point to);

 private:
  OSErr os_trap(TrapWord word, Address a0, std::uint32_t d0 = 0);

  Processor& cpu_;
};

}  // namespace macirq::sw
