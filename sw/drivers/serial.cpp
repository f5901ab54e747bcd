#include "sw/drivers/serial.h"

#include "sw/kernel/interrupts.h"

namespace macirq::sw {

Address open_serial(const Os& os, std::function<void()> work) {
  using Byte = Cell<std::uint8_t>;
  const Byte ring{os.allocate(Bytes{257})};
  const auto take_byte = [&cpu = os.cpu, ring, work = std::move(work)] {
    const Address reads = cpu.regs.a[0];
    const Byte command{cpu.regs.a[1] + scc::control(scc::Channel::a)};
    const std::uint8_t byte = cpu.load(Byte{reads + scc::data(scc::Channel::a)});
    cpu.store(ring[cpu.modify(ring[256], [](int next) { return next + 1; })], byte);

    cpu.store(command, scc::enables_and_errors);
    const std::uint8_t errors = cpu.load(Byte{reads + scc::control(scc::Channel::a)});
    cpu.spend(Cost::driver_step);
    if ((errors & scc::overrun) != 0) cpu.store(command, scc::reset_errors);
    work();
  };
  take_scc_source(os, scc::Cause::received_a, os.subroutine("serial", Role::handler, take_byte));
  return ring.address;
}

}  // namespace macirq::sw
