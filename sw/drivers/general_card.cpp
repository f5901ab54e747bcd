#include "sw/drivers/general_card.h"

#include "models/chips/register_maps.h"
#include "models/machine/address_map.h"
#include "sw/abi/toolbox.h"
#include "sw/managers/deferred_tasks.h"
#include "sw/managers/slot_interrupts.h"

namespace macirq::sw {

void open_general_card(const Os& os, const CardDriver& driver) {
  Processor& cpu = os.cpu;
  std::optional<SingleDeferredTask> deferred;
  if (driver.deferred_work) {
    deferred.emplace(os, deferred_name(driver.name), [work = driver.deferred_work] {
      work();
      return Exit::rts();
    });
  }

  const auto serve = [&cpu, work = driver.handler_work, deferred] {
    const Address card = cpu.regs.a[1];
    const bool asking = (cpu.load(Cell<std::uint8_t>{card + general_card::status}) & 1) != 0;
    cpu.spend(Cost::driver_step);
    if (asking) {
      cpu.store(Cell<std::uint8_t>{card + general_card::clear}, 0);
      work();
      if (deferred) deferred->request();
    }
    cpu.regs.d[0] = asking ? 1 : 0;
  };
  const Address handler =
      new_slot_handler(os, os.subroutine(driver.name, Role::handler, serve), driver.priority,
                       address_map::slot_in_both_modes(driver.slot));
  Toolbox(cpu).s_int_install(handler, driver.slot);
}

}  // namespace macirq::sw
