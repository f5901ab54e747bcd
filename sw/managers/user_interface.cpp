#include "sw/managers/user_interface.h"

#include "sw/abi/app_toolbox.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/memory/heap.h"

namespace macirq::sw {
namespace {

Exit enter_debugger(const Os& os, bool with_text) {
  os.note("debugger", with_text ? peek_string(os.cpu, os.cpu.load(os.argument<Address>(0))) : "");
  return Exit::rts(with_text ? 4 : 0);
}

}  // namespace

void install_user_interface(const Os& os) {
  Processor& cpu = os.cpu;
  set_trap(os, trap::debug_str,
           cpu.define("DebugStr", Role::service, [os] { return enter_debugger(os, true); }));
  // The Plus and SE have half the table, and there the two share an entry.
  set_trap(os, trap::debugger, cpu.define("Debugger", Role::service, [os] {
    return enter_debugger(
        os, (raw(word_being_served(os.cpu)) & ~trap::auto_pop_bit) == raw(trap::debug_str));
  }));
  set_trap(os, trap::sys_beep, os.pascal("SysBeep", 2, [os] {
    os.note_unmodelled("SysBeep");
    os.note("beep");
  }));
  set_trap(os, trap::button, os.pascal("Button", 0, [os, &cpu] {
    cpu.store(os.argument<std::uint8_t>(0), (cpu.load(lowmem::mb_state) & 0x80) == 0 ? 1 : 0);
  }));
  set_trap(os, trap::get_mouse, os.pascal("GetMouse", 4, [os, &cpu] {
    const Cell<Point> place{cpu.load(os.argument<Address>(0))};
    cpu.store(place, cpu.load(lowmem::mouse));
  }));
  set_trap(os, TrapWord{0xA976}, os.pascal("GetKeys", 4, [os, &cpu] {
    block_move(cpu, lowmem::key_map.address, cpu.load(os.argument<Address>(0)), Bytes{16});
  }));
}

}  // namespace macirq::sw
