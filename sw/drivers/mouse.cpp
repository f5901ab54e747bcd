#include "sw/drivers/mouse.h"

#include "models/chips/register_maps.h"
#include "sw/kernel/interrupts.h"

namespace macirq::sw {
namespace {

int movement(std::uint8_t report) { return (report & 0x3F) - (report & 0x40); }

void move_by(Processor& cpu, int h, int v) {
  cpu.modify(lowmem::m_temp, [&](Point at) { return Point::at(at.h + h, at.v + v); });
  cpu.store(lowmem::crsr_new, cpu.load(lowmem::crsr_couple));
}

void take_step(Processor& cpu, quadrature::Axis axis) {
  using Byte = Cell<std::uint8_t>;
  const std::uint8_t status = cpu.load(Byte{cpu.regs.a[0] + scc::control(axis.channel)});
  const std::uint8_t pins = cpu.load(via_register(cpu.load(lowmem::via), via::Register::port_b));
  cpu.store(Byte{cpu.regs.a[1] + scc::control(axis.channel)}, scc::reset_external);
  cpu.spend(Cost::mouse_step);
  const int step = ((status & scc::carrier) == 0) == ((pins & axis.phase_pin) != 0) ? 1 : -1;
  const bool across = axis.channel == quadrature::horizontal.channel;
  move_by(cpu, across ? step : 0, across ? 0 : step);
}

void open_axis(const Os& os, scc::Cause cause, quadrature::Axis axis) {
  take_scc_source(os, cause, os.subroutine("mouse", Role::handler, [&cpu = os.cpu, axis] {
    take_step(cpu, axis);
  }));
}

}  // namespace

void open_quadrature_mouse(const Os& os) {
  open_axis(os, scc::Cause::external_a, quadrature::horizontal);
  open_axis(os, scc::Cause::external_b, quadrature::vertical);
}

void take_mouse_report(Processor& cpu, std::uint8_t first, std::uint8_t second) {
  cpu.spend(Cost::mouse_packet);
  cpu.store(lowmem::mb_state, first & 0x80);
  move_by(cpu, movement(second), movement(first));
}

}  // namespace macirq::sw
