#include "sw/drivers/card.h"

#include "sw/abi/toolbox.h"
#include "sw/kernel/addressing.h"
#include "sw/managers/deferred_tasks.h"
#include "sw/managers/slot_interrupts.h"

namespace macirq::sw {
namespace {

template <class T>
std::uint32_t move(Processor& cpu, Address address, std::optional<std::uint32_t> written) {
  if (!written) return cpu.load(Cell<T>{address});
  cpu.store(Cell<T>{address}, static_cast<T>(*written));
  return 0;
}

std::uint32_t move(Processor& cpu, Address address, const CardAccess& access) {
  if (access.size == 1) return move<std::uint8_t>(cpu, address, access.written);
  if (access.size == 2) return move<std::uint16_t>(cpu, address, access.written);
  return move<std::uint32_t>(cpu, address, access.written);
}

}  // namespace

std::uint32_t perform(Processor& cpu, Slot slot, const CardAccess& access) {
  constexpr std::uint32_t reach_of_24_bits = 1 << 20;
  if (access.offset + access.size <= reach_of_24_bits) {
    // Either way the card sees the plain offset, however many bits it decodes.
    const bool is_wide = cpu.peek(lowmem::mmu_32_bit) != 0;
    const Address space =
        is_wide ? address_map::slot_space(slot) : address_map::slot_in_both_modes(slot);
    return move(cpu, space + access.offset, access);
  }
  const Addressing before = swap_addressing(cpu, Addressing::bits32);
  const std::uint32_t read = move(cpu, address_map::slot_space(slot) + access.offset, access);
  swap_addressing(cpu, before);
  return read;
}

void perform(Processor& cpu, Slot slot, const std::vector<CardAccess>& accesses) {
  for (const CardAccess& access : accesses) perform(cpu, slot, access);
}

bool holds(Processor& cpu, Slot slot, const CardTest& test) {
  const std::uint32_t bits = perform(cpu, slot, test.read) & test.mask;
  cpu.spend(Cost::driver_step);
  return test.value ? bits == *test.value : bits != 0;
}

void open_card(const Os& os, const CardDriver& driver) {
  Processor& cpu = os.cpu;
  std::optional<SingleDeferredTask> deferred;
  if (driver.deferred_work) {
    deferred.emplace(os, deferred_name(driver.name), [work = driver.deferred_work] {
      work();
      return Exit::rts();
    });
  }
  const auto serve = [&cpu, handler = driver.handler, deferred, slot = driver.slot,
                      is_retrace = driver.is_retrace] {
    const CardDriver::Result result = handler();
    if (result == CardDriver::Result::defer && deferred) deferred->request();
    if (result != CardDriver::Result::not_mine && is_retrace) {
      cpu.regs.d[0] = raw(slot);
      cpu.call(cpu.load(lowmem::j_do_vbl_task));
    }
    cpu.regs.d[0] = result == CardDriver::Result::not_mine ? 0 : 1;
  };
  const Address handler =
      new_slot_handler(os, os.subroutine(driver.name, Role::handler, serve), driver.priority,
                       address_map::slot_in_both_modes(driver.slot));
  Toolbox(cpu).s_int_install(handler, driver.slot);
}

}  // namespace macirq::sw
