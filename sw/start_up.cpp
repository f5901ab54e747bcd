#include "sw/start_up.h"

#include "sw/abi/toolbox.h"
#include "sw/drivers/adb.h"
#include "sw/drivers/clocks.h"
#include "sw/drivers/graphics_device.h"
#include "sw/drivers/keyboard.h"
#include "sw/drivers/mouse.h"
#include "sw/drivers/slot_video.h"
#include "sw/drivers/video.h"
#include "sw/kernel/addressing.h"
#include "sw/kernel/exceptions.h"
#include "sw/kernel/interrupts.h"
#include "sw/kernel/queues.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/deferred_tasks.h"
#include "sw/managers/devices.h"
#include "sw/managers/gestalt.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/managers/time_manager.h"
#include "sw/managers/user_interface.h"
#include "sw/managers/vertical_retrace.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resources.h"
#include "sw/processes/notifications.h"
#include "sw/processes/scheduler.h"
#include "sw/processes/segments.h"
#include "sw/processes/shutdown.h"
#include "sw/slots/slot_manager.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

void install_toolbox(const Os& os) {
  install_geometry(os);
  install_quickdraw(os);
  install_idle_calls(os);
  install_utilities(os);
  install_alerts(os);
  install_files(os);
}

void open_input(const Os& os, const std::string& keyboard) {
  os.cpu.store(lowmem::mb_state, 0x80);
  if (os.model.has_adb()) return open_adb(os, keyboard);
  open_quadrature_mouse(os);
  open_plus_keyboard(os, keyboard);
}

// A restart resets no card, and those without a ROM have as yet no handler.
void with_interrupts(const Os& os, const BootInfo& boot, const std::function<void()>& steps) {
  if (boot.is_restart) admit_slots(os, false);
  os.cpu.set_mask(Level::none);
  steps();
  os.cpu.set_mask(Level::highest);
  if (boot.is_restart) admit_slots(os, true);
}

Screen open_main_screen(const Os& os, const BootInfo& boot) {
  const ScreenMode& mode = boot.main_screen;
  if (!mode.is_own()) return open_video(os, mode, boot.paints_desktop);
  const Address info = SlotTable(os).info(mode.slot);
  if (os.cpu.load(info + slot_info::stage) == slot_info::Stage::nothing) {
    perform(os.cpu, mode.slot, boot.depth_setting);
    return open_video(os, mode, boot.paints_desktop);
  }
  os.cpu.store(lowmem::j_crsr_task, os.subroutine("no cursor", Role::service, [] {}));
  std::optional<Screen> screen;
  with_interrupts(os, boot, [&] {
    if (is_put_off(os, mode.slot)) run_secondary_init(os, mode.slot, boot.is_restart);
    const Address display = display_in(os, mode.slot);
    if (display != nil) screen = open_display(os, display, mode.depth);
  });
  if (screen) return *screen;
  const rom::Error verdict = os.cpu.load(info + slot_info::verdict);
  throw GuestCrash("there is no screen, as the ROM in slot " + to_string(mode.slot) +
                   (verdict == rom::Error::none
                        ? " has no enabled sResource of the type 3, 1, 1"
                        : " was refused with error " + std::to_string(raw(verdict))));
}

}  // namespace

Address first_stack(const BootInfo& boot) {
  constexpr std::uint32_t second_page = 0x8000;
  const bool in_ram = boot.main_screen.hardware == VideoHardware::compact;
  return in_ram ? boot.main_screen.base(boot.ram_size) - second_page : Address{raw(boot.ram_size)};
}

// The chips are not reset, but start-up sets all of them that it uses.
void prepare_restart(const Os& os) {
  os.cpu.set_mask(Level::highest);
  if (os.model.has_32_bit_mode()) Toolbox(os.cpu).swap_mmu_mode(Addressing::bits32);
  const std::vector<std::uint8_t> kept =
      os.cpu.peek(lowmem::slot_parameters, lowmem::slot_parameters_size);
  os.cpu.poke(nil, std::vector<std::uint8_t>(raw(system_limit)));
  os.cpu.poke(lowmem::slot_parameters, kept);
  if (m68k::Caches* caches = os.cpu.caches()) {
    *caches = m68k::Caches(os.model.cpu);
    caches->set_control(m68k::cacr::all_on);
  }
  os.rules.forget_all();
  os.cpu.symbols.forget_places();
  os.cpu.events().emit(Restart{os.cpu.time()});
}

void start_managers(const Os& os, const BootInfo& boot) {
  describe_machine(os, boot.ram_size, boot.loop_speeds);
  install_system_memory(os);
  install_exceptions(os);
  install_trap_dispatcher(os);
  install_queues(os);
  install_addressing(os);
  install_interrupts(os);
  start_clocks(os);
  os.cpu.spend(boot.pause);
  os.cpu.poke(lowmem::ticks, boot.ticks);

  install_gestalt(os);
  install_environment(os);
  install_deferred_tasks(os);
  if (os.model.has_slots()) install_slot_interrupts(os);
  install_vertical_retrace(os);
  install_time_manager(os);

  install_memory_manager(os);
  install_resources(os);
  install_segments(os);
  install_user_interface(os);
  install_devices(os);
  install_toolbox(os);
  install_notifications(os);
  install_shutdown(os);
  install_processes(os, {first_partition, os.cpu.peek(lowmem::buf_ptr)});
  if (os.model.rom.has_color_quickdraw) install_graphics_devices(os);
  if (!os.model.has_slots()) return;
  install_slot_manager(os);
  start_cards(os, boot.slots_to_search, boot.is_restart);
}

void start_up(const Os& os, const BootInfo& boot) {
  start_managers(os, boot);
  open_input(os, boot.keyboard_name);
  install_cursor(os, open_main_screen(os, boot));
  start_quickdraw(os);
  if (!os.model.retrace_is_tick()) Toolbox(os.cpu).attach_vbl(boot.main_screen.slot);
  for (const ScreenMode& screen : boot.other_screens) open_video(os, screen, boot.paints_desktop);
  if (boot.defer_cursor) defer_cursor(os);
  if (has_card_roms(os)) with_interrupts(os, boot, [&] { open_cards(os, boot.is_restart); });
}

}  // namespace macirq::sw
