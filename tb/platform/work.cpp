#include "tb/platform/work.h"

namespace macirq::tb {

void work_in_ram(Processor& cpu, Clocks work, Clocks per_access) {
  const Clocks cycle = shortest_bus_cycle(cpu.type());
  const Clocks step = std::max(per_access, cycle);
  for (; work >= step; work -= step) {
    cpu.instruction([&] {
      cpu.read(Cell<std::uint16_t>{cpu.regs.sp() - 4});
      cpu.spend(step - cycle);
    });
  }
  cpu.spend(work);
}

std::function<void()> doing(const Work& work, Processor& cpu, const Machine& machine) {
  if (const Clocks* clocks = std::get_if<Clocks>(&work)) {
    return [&cpu, count = *clocks, per_access = machine.costs[Cost::work_per_access]] {
      work_in_ram(cpu, count, per_access);
    };
  }
  return
      [&cpu, count = Clock(machine.cpu_clock).nearest(std::get<Time>(work))] { cpu.spend(count); };
}

std::function<void()> doing(const UsersCode& code, const Work& work, Processor& cpu,
                            const Scenario& scenario) {
  if (!code) return doing(work, cpu, scenario.machine);
  return [code, guest = UsersGuest(cpu, scenario),
          rest = doing(work, cpu, scenario.machine)]() mutable {
    code(guest);
    rest();
  };
}

}  // namespace macirq::tb
