#include "sw/drivers/keyboard.h"

#include "sw/abi/app_toolbox.h"
#include "sw/drivers/shift_register.h"

namespace macirq::sw {
namespace {

// The data line is pulled low by shifting zeros out at the VIA's own clock, which takes 16 cycles.
void inquire(Processor& cpu, const ShiftRegister& shift, Cell<std::uint8_t> is_sending) {
  shift.set_mode(via::shift_out_at_clock);
  shift.write(0);
  shift.wait(16, 0_clk);
  shift.set_mode(via::shift_out_external);
  shift.write(plus_keyboard::inquiry);
  cpu.store(is_sending, 1);
}

void end_byte(Processor& cpu, Name source, Cell<std::uint8_t> is_sending) {
  const ShiftRegister shift(cpu, cpu.regs.a[1]);
  const bool has_sent = cpu.modify(is_sending, [](std::uint8_t) { return 0; }) != 0;
  cpu.spend(Cost::driver_step);
  if (has_sent) shift.set_mode(via::shift_in_external);
  const std::uint8_t byte = shift.take(source);
  if (has_sent) return;
  if (byte != plus_keyboard::no_key)
    take_key(cpu, static_cast<std::uint8_t>((byte & key_went_up) | (byte >> 1 & 0x3F)));
  inquire(cpu, shift, is_sending);
}

}  // namespace

void open_plus_keyboard(const Os& os, const std::string& name) {
  Processor& cpu = os.cpu;
  const Cell<std::uint8_t> is_sending{os.allocate(Bytes{2})};
  const auto handler = [&cpu, source = cpu.events().name(name), is_sending] {
    end_byte(cpu, source, is_sending);
  };
  inquire(cpu, ShiftRegister(cpu, os.model.via1), is_sending);
  take_via_source(os, os.model.via1, via::Source::shift,
                  os.subroutine(name, Role::handler, handler));
}

void take_key(Processor& cpu, std::uint8_t movement) {
  const bool went_up = (movement & key_went_up) != 0;
  const unsigned code = movement & ~unsigned{key_went_up};
  cpu.spend(Cost::driver_step);
  cpu.modify(lowmem::key_map[static_cast<int>(code / 8)], [&](unsigned keys) {
    return went_up ? keys & ~(1U << code % 8) : keys | 1U << code % 8;
  });
  AppToolbox(cpu).with(trap::post_event, Address{raw(went_up ? What::key_up : What::key_down)},
                       code << 8);
}

}  // namespace macirq::sw
