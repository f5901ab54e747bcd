#include "sw/drivers/clocks.h"

#include "models/chips/register_maps.h"
#include "sw/kernel/interrupts.h"

namespace macirq::sw {
namespace {

// PB7 toggles at each time-out and CA1 takes one edge, so a tick is two periods of latch + 2.
constexpr unsigned tick_cycles = 13024;
constexpr unsigned tick_latch = tick_cycles / 2 - 2;

void start_tick(const Os& os) {
  Processor& cpu = os.cpu;
  const auto via2 = [&os](via::Register reg) { return via_register(os.model.via2, reg); };
  cpu.store(via2(via::Register::auxiliary_control), via::t1_drives_pb7 | via::t1_free_runs);
  cpu.store(via2(via::Register::t1_low), tick_latch & 0xFF);
  cpu.store(via2(via::Register::t1_high), tick_latch >> 8);
  cpu.modify(via2(via::Register::direction_b),
             [](unsigned outputs) { return outputs | via2_pins::tick; });
}

}  // namespace

void start_clocks(const Os& os) {
  Processor& cpu = os.cpu;
  if (os.model.second_via == SecondVia::via) start_tick(os);

  const auto count_second = [&cpu, name = cpu.events().name("second")] {
    const auto flags = via_register(cpu.regs.a[1], via::Register::flags);
    cpu.modify(lowmem::time, [](std::uint32_t seconds) { return seconds + 1; });
    clear_via_request(cpu, name, [&] { cpu.store(flags, via::bit(via::Source::ca2)); });
  };
  take_via_source(os, os.model.via1, via::Source::ca2,
                  os.subroutine("second", Role::handler, count_second));
}

}  // namespace macirq::sw
