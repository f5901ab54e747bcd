#include "sw/drivers/mouse.h"

#include "models/chips/register_maps.h"
#include "sw/kernel/interrupts.h"

namespace macirq::sw {
namespace {

// The driver's storage: the packet's two data bytes.
constexpr Field<std::uint8_t> vertical{0};
constexpr Field<std::uint8_t> horizontal{1};

int movement(std::uint8_t report) { return (report & 0x3F) - (report & 0x40); }

void move_by(Processor& cpu, int h, int v) {
  cpu.modify(lowmem::m_temp, [&](Point at) { return Point::at(at.h + h, at.v + v); });
  cpu.store(lowmem::crsr_new, cpu.load(lowmem::crsr_couple));
}

void deliver(Processor& cpu, Address packet) {
  const std::uint8_t v = cpu.load(packet + vertical);
  const std::uint8_t h = cpu.load(packet + horizontal);
  cpu.spend(Cost::mouse_packet);
  cpu.store(lowmem::mb_state, v & 0x80);
  move_by(cpu, movement(h), movement(v));
}

// The state lines say which byte this is, and changing them asks for the next.
void take_byte(Processor& cpu, Name source, Address packet) {
  const Address via = cpu.regs.a[1];
  const auto port = via_register(via, via::Register::port_b);
  std::uint8_t byte = 0;
  clear_via_request(cpu, source, [&] { byte = cpu.load(via_register(via, via::Register::shift)); });
  const std::uint8_t pins = cpu.load(port);
  cpu.spend(Cost::driver_step);

  const auto state = static_cast<adb::State>(pins & adb::state_bits);
  adb::State next = adb::State::even;
  if (state != adb::State::idle && (pins & adb::interrupt_n) == 0) {
    deliver(cpu, packet);
    next = adb::State::idle;
  } else if (state == adb::State::even) {
    cpu.store(packet + vertical, byte);
    next = adb::State::odd;
  } else if (state == adb::State::odd) {
    cpu.store(packet + horizontal, byte);
  }
  cpu.store(port, static_cast<std::uint8_t>((pins & ~adb::state_bits) | raw(next)));
}

void open_adb_mouse(const Os& os) {
  Processor& cpu = os.cpu;
  const auto set_bits = [&](via::Register reg, unsigned bits) {
    cpu.modify(via_register(os.model.via1, reg), [bits](unsigned old) { return old | bits; });
  };
  set_bits(via::Register::port_b, raw(adb::State::idle));
  set_bits(via::Register::direction_b, adb::state_bits);
  set_bits(via::Register::auxiliary_control, via::shift_in_external);

  const auto handler = [&cpu, source = cpu.events().name("mouse"), packet = os.allocate(Bytes{2})] {
    take_byte(cpu, source, packet);
  };
  take_via_source(os, os.model.via1, via::Source::shift,
                  os.subroutine("mouse", Role::handler, handler));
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

void open_mouse(const Os& os) {
  os.cpu.store(lowmem::mb_state, 0x80);
  if (os.model.has_adb()) return open_adb_mouse(os);
  open_axis(os, scc::Cause::external_a, quadrature::horizontal);
  open_axis(os, scc::Cause::external_b, quadrature::vertical);
}

}  // namespace macirq::sw
