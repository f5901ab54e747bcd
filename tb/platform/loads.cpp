#include "tb/platform/loads.h"

#include <map>

#include "sw/abi/toolbox.h"
#include "sw/drivers/general_card.h"
#include "sw/drivers/serial.h"
#include "sw/drivers/sound.h"
#include "sw/kernel/interrupts.h"
#include "sw/managers/time_manager.h"
#include "sw/managers/vertical_retrace.h"

namespace macirq::tb {
namespace {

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

void install(const sw::Os& os, const Machine& machine, const CardLoad& card) {
  sw::CardDriver driver{
      card.name, card.slot, card.priority, doing(card.handler, os.cpu, machine), {}};
  if (card.deferred) driver.deferred_work = doing(*card.deferred, os.cpu, machine);
  sw::open_general_card(os, driver);
}

void install(const sw::Os& os, const Machine& machine, const VblLoad& load) {
  Processor& cpu = os.cpu;
  const auto body = [&cpu, every = load.every, work = doing(load.work, cpu, machine)] {
    cpu.store(cpu.regs.a[0] + sw::vbl_task::count, every);
    work();
  };
  const Address task =
      sw::new_vbl_task(os, os.subroutine(load.name, Role::task, body), load.every, load.phase);
  if (load.slot) {
    sw::Toolbox(cpu).slot_v_install(task, *load.slot);
  } else {
    sw::Toolbox(cpu).v_install(task);
  }
}

std::function<void()> install(const sw::Os& os, const Machine& machine, const TimerLoad& load) {
  Processor& cpu = os.cpu;
  const Address task = sw::new_timer_task(os, nil);
  const std::int64_t count = load.period % 1ms == Time{} ? load.period / 1ms : -(load.period / 1us);
  const auto prime = [&cpu, task, count] {
    sw::Toolbox(cpu).prime_time(task, static_cast<std::int32_t>(count));
  };
  const auto body = [prime, work = doing(load.work, cpu, machine)] {
    work();
    prime();
  };
  cpu.store(task + sw::timer_task::routine, os.subroutine(load.name, Role::task, body));
  load.extended ? sw::Toolbox(cpu).ins_x_time(task) : sw::Toolbox(cpu).ins_time(task);
  return prime;
}

}  // namespace

std::function<void()> install_loads(const sw::Os& os, const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  std::vector<std::function<void()>> primers;
  primers.reserve(scenario.timers.size());
  for (const CardLoad& card : scenario.cards) install(os, machine, card);
  for (const VblLoad& task : scenario.vbls) install(os, machine, task);
  for (const TimerLoad& timer : scenario.timers) primers.push_back(install(os, machine, timer));
  if (machine.serial_baud > Hertz{})
    sw::open_serial(os, doing(scenario.serial.work, os.cpu, machine));
  if (scenario.sound_plays) sw::open_sound(os, doing(scenario.sound.work, os.cpu, machine));
  return [primers] {
    for (const auto& prime : primers) prime();
  };
}

// There is one foreground, so sections take turns. A late one still runs, once.
void run_foreground(const sw::Os& os, const Scenario& scenario, Time zero) {
  Processor& cpu = os.cpu;
  std::multimap<Time, const MaskLoad*> due;
  for (const MaskLoad& mask : scenario.masks) due.emplace(zero + mask.start, &mask);

  while (!due.empty()) {
    const auto [when, mask] = *due.begin();
    due.erase(due.begin());
    sw::idle_until(os, Clock(scenario.machine.cpu_clock).next_edge(when));
    if (const auto period = mask->period) {
      due.emplace(when + *period * ((cpu.time() - when) / *period + 1), mask);
    }
    const Activity section(cpu, cpu.events().name(mask->name), Role::foreground);
    cpu.set_mask(mask->level);
    doing(mask->length, cpu, scenario.machine)();
    cpu.set_mask(Level::none);
  }
  sw::idle_until(os, never);
}

}  // namespace macirq::tb
