#include "tb/platform/loads.h"

#include <map>

#include "sw/abi/toolbox.h"
#include "sw/drivers/card.h"
#include "sw/drivers/serial.h"
#include "sw/drivers/sound.h"
#include "sw/kernel/interrupts.h"
#include "sw/managers/time_manager.h"
#include "sw/managers/vertical_retrace.h"
#include "tb/api/macirq.h"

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

// What the user's C++ sees of the machine.
class UsersGuest final : public api::Guest {
 public:
  UsersGuest(Processor& cpu, const Scenario& scenario) : cpu_(cpu), scenario_(scenario) {}

  std::uint32_t read(const std::string& card, std::uint32_t offset, unsigned size) override {
    return perform(card, {offset, size});
  }
  void write(const std::string& card, std::uint32_t offset, std::uint32_t value,
             unsigned size) override {
    perform(card, {offset, size, value});
  }
  void spend(std::int64_t clocks) override {
    work_in_ram(cpu_, Clocks{std::max<std::int64_t>(clocks, 0)},
                scenario_.machine.costs[Cost::work_per_access]);
  }

 private:
  std::uint32_t perform(const std::string& name, const sw::CardAccess& access) {
    if (access.size != 1 && access.size != 2 && access.size != 4)
      throw GuestCrash("an access is of 1, 2 or 4 bytes");
    for (const CardLoad& card : scenario_.cards) {
      if (card.name == name) return sw::perform(cpu_, card.slot, access);
    }
    throw GuestCrash("no card is called '" + name + "'");
  }

  Processor& cpu_;
  const Scenario& scenario_;
};

std::function<void()> doing(const UsersCode& code, const Work& work, Processor& cpu,
                            const Scenario& scenario) {
  if (!code) return doing(work, cpu, scenario.machine);
  return [code, guest = UsersGuest(cpu, scenario),
          rest = doing(work, cpu, scenario.machine)]() mutable {
    code(guest);
    rest();
  };
}

void install(const sw::Os& os, const Scenario& scenario, const CardLoad& card) {
  using Result = sw::CardDriver::Result;
  Processor& cpu = os.cpu;
  UsersGuest guest(cpu, scenario);
  const auto handler = [&cpu, &card, guest,
                        work = doing(card.handler, cpu, scenario.machine)]() mutable {
    const api::Served served =
        card.custom != nullptr ? card.custom->handler(guest) : api::Served::defer;
    if (served == api::Served::not_mine ||
        (card.asking && !sw::holds(cpu, card.slot, *card.asking)))
      return Result::not_mine;
    sw::perform(cpu, card.slot, card.clear);
    work();
    return served == api::Served::defer ? Result::defer : Result::served;
  };
  sw::CardDriver driver{card.name, card.slot, card.priority, handler, {}};
  if (card.deferred) {
    driver.deferred_work = doing(card.custom != nullptr ? card.custom->deferred : UsersCode{},
                                 *card.deferred, cpu, scenario);
  }
  sw::open_card(os, driver);
}

void set_up(const sw::Os& os, const Scenario& scenario, const CardLoad& card) {
  sw::perform(os.cpu, card.slot, card.setup);
  UsersGuest guest(os.cpu, scenario);
  if (card.custom != nullptr && card.custom->open) card.custom->open(guest);
}

void install(const sw::Os& os, const Scenario& scenario, const VblLoad& load) {
  Processor& cpu = os.cpu;
  const auto body = [&cpu, every = load.every, work = doing(load.code, load.work, cpu, scenario)] {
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

std::function<void()> install(const sw::Os& os, const Scenario& scenario, const TimerLoad& load) {
  Processor& cpu = os.cpu;
  const Address task = sw::new_timer_task(os, nil);
  const std::int64_t count = load.period % 1ms == Time{} ? load.period / 1ms : -(load.period / 1us);
  const auto prime = [&cpu, task, count] {
    sw::Toolbox(cpu).prime_time(task, static_cast<std::int32_t>(count));
  };
  const auto body = [prime, work = doing(load.code, load.work, cpu, scenario)] {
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
  for (const CardLoad& card : scenario.cards) install(os, scenario, card);
  for (const VblLoad& task : scenario.vbls) install(os, scenario, task);
  for (const TimerLoad& timer : scenario.timers) primers.push_back(install(os, scenario, timer));
  if (machine.serial_baud > Hertz{})
    sw::open_serial(os, doing(scenario.serial.work, os.cpu, machine));
  if (scenario.sound_plays) sw::open_sound(os, doing(scenario.sound.work, os.cpu, machine));
  for (const CardLoad& card : scenario.cards) set_up(os, scenario, card);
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
