#include "tb/platform/loads.h"

#include "sw/abi/app_toolbox.h"
#include "sw/abi/toolbox.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/managers/time_manager.h"
#include "sw/managers/vertical_retrace.h"
#include "sw/memory/memory_manager.h"
#include "sw/slots/card_start_up.h"
#include "tb/platform/work.h"
#include "tb/settings/sources.h"
#include "tb/text/text.h"

namespace macirq::tb {

Loads::Loads(const sw::Os& os, sw::Disk& disk, const Scenario& scenario)
    : os_(os), scenario_(scenario) {
  const Machine& machine = scenario.machine;
  for (const std::string& name : scenario.applications())
    serials_[name] = os.allocate(sw::psn::size);
  for (const CardLoad& card : scenario.cards) {
    if (needs_stock_handler(card)) install(card);
  }
  for (const VblLoad& task : scenario.vbls) {
    if (!task.app) start(task, os.allocate(sw::vbl_task::size), routine_for(task));
  }
  for (const TimerLoad& timer : scenario.timers) {
    timers_.emplace(timer.name, Timer{{timer.jitter, timer.lateness, machine.seed, timer.name}});
    if (timer.app) continue;
    const Address routine = routine_for(timer);
    start(timer, timers_.at(timer.name).record = os.allocate(sw::timer_task::size), routine);
  }
  for (const AppLoad& app : scenario.apps) disk.files.push_back(file_for(app));
  for (const ProgramLoad& program : scenario.programs) load(program, disk);
  for (const RunningDevice& one : running_devices(scenario)) {
    one.device.open(os, doing(one.load.work, os.cpu, machine));
    if (one.device.start && !one.load.start) one.device.start(os);
  }
  for (const CardLoad& card : scenario.cards) set_up(card);
}

void Loads::prime_timers(Time zero) {
  for (const TimerLoad& timer : scenario_.timers) {
    if (!timer.app) prime_first(timer, zero);
  }
}

// A Toolbox trap may change registers that a slot handler must keep.
std::function<void()> Loads::waking(const std::optional<std::string>& app) const {
  if (!app) return [] {};
  return [&cpu = os_.cpu, serial = serials_.at(*app)] {
    constexpr RegisterList kept{0x06, 0x01};
    cpu.save(kept);
    sw::AppToolbox(cpu).dispatch(sw::Selector::wake_up_process, serial);
    cpu.restore(kept);
  };
}

bool Loads::has_handler(const CardLoad& card) const {
  return os_.cpu.peek(sw::slot_handler_list(os_, card.slot)) != nil;
}

// A driver from the card's ROM takes its place. One that has installed no handler does so only on
// the general card, whose accesses are ours and not the user's.
bool Loads::needs_stock_handler(const CardLoad& card) const {
  if (has_driver_program(card) || (card.clear.empty() && card.custom == nullptr)) return false;
  if (!has_handler(card) && (!card.is_general() || sw::open_drivers_in(os_, card.slot).empty()))
    return true;
  if (!card.is_general() || card.handler != Work{} || card.deferred || card.wakes) {
    os_.note("driver", "card " + in_quotes(card.name) +
                           " is served by the driver in its ROM, and not as its keys say. Give rom "
                           "= \"none\" for that.");
  }
  return false;
}

void Loads::install(const CardLoad& card) {
  using Result = sw::CardDriver::Result;
  Processor& cpu = os_.cpu;
  UsersGuest guest(cpu, scenario_);
  const auto handler = [&cpu, &card, guest, wake = waking(card.wakes),
                        work = doing(card.handler, cpu, scenario_.machine)]() mutable {
    const api::Served served =
        card.custom != nullptr ? card.custom->handler(guest) : api::Served::defer;
    if (served == api::Served::not_mine ||
        (card.asking && !sw::holds(cpu, card.slot, *card.asking)))
      return Result::not_mine;
    sw::perform(cpu, card.slot, card.clear);
    work();
    wake();
    return served == api::Served::defer ? Result::defer : Result::served;
  };
  sw::CardDriver driver{card.name, card.slot, card.priority, handler, {}};
  if (card.deferred) {
    driver.deferred_work = doing(card.custom != nullptr ? card.custom->deferred : UsersCode{},
                                 *card.deferred, cpu, scenario_);
  }
  const auto is_its = [&card](const VblLoad& task) { return task.slot == card.slot; };
  driver.is_retrace =
      card.is_screen || std::any_of(scenario_.vbls.begin(), scenario_.vbls.end(), is_its);
  sw::open_card(os_, driver);
}

void Loads::set_up(const CardLoad& card) {
  if (card.dma != Bytes{}) {
    const Address buffer = sw::system_heap(os_).new_ptr(Bytes{4 * card.dma_words()});
    if (buffer == nil)
      os_.bomb(sw::Bomb::memory_full,
               "the buffer of " + card.name + " does not fit in the system heap");
    sw::perform(os_.cpu, card.slot,
                {{card_dma::address, 4, raw(buffer)},
                 {card_dma::words, 4, card.dma_words()},
                 {card_dma::lock, 4, card.dma_lock}});
  }
  sw::perform(os_.cpu, card.slot, card.setup);
  UsersGuest guest(os_.cpu, scenario_);
  if (card.custom != nullptr && card.custom->open) card.custom->open(guest);
}

Address Loads::routine_for(const VblLoad& load) {
  Processor& cpu = os_.cpu;
  return os_.subroutine(
      load.name, Role::task,
      [&cpu, &load, work = doing(load.code, load.work, cpu, scenario_), wake = waking(load.wakes)] {
        cpu.store(cpu.regs.a[0] + sw::vbl_task::count, load.every);
        work();
        wake();
      });
}

void Loads::start(const VblLoad& load, Address record, Address routine) const {
  Processor& cpu = os_.cpu;
  cpu.store(record + sw::element::type, sw::QueueType::vbl);
  cpu.store(record + sw::vbl_task::routine, routine);
  // As if the queue had been counting for as long as Ticks has.
  const std::int64_t gone = scenario_.first_ticks % static_cast<std::uint32_t>(load.every);
  cpu.store(record + sw::vbl_task::count, static_cast<std::int16_t>(load.every - gone));
  cpu.store(record + sw::vbl_task::phase, load.phase);
  load.slot ? sw::Toolbox(cpu).slot_v_install(record, *load.slot)
            : sw::Toolbox(cpu).v_install(record);
}

// The original Time Manager does not pass the record, so the task keeps its address.
Address Loads::routine_for(const TimerLoad& load) {
  return os_.subroutine(load.name, Role::task,
                        [this, &load, work = doing(load.code, load.work, os_.cpu, scenario_),
                         wake = waking(load.wakes)] {
                          work();
                          wake();
                          prime(load, load.period);
                        });
}

void Loads::start(const TimerLoad& load, Address record, Address routine) const {
  os_.cpu.store(record + sw::timer_task::routine, routine);
  load.extended ? sw::Toolbox(os_.cpu).ins_x_time(record) : sw::Toolbox(os_.cpu).ins_time(record);
}

// What PrimeTime cannot be given of the delay is waited out first.
void Loads::prime_first(const TimerLoad& load, Time origin) {
  if (!load.start) return prime(load, load.period);
  const Time left = std::max(origin + *load.start - os_.cpu.time(), Time{});
  os_.cpu.idle_until(
      Clock(scenario_.machine.cpu_clock).next_edge(os_.cpu.time() + left % timer_unit()));
  prime(load, left - left % timer_unit());
}

// An extended task counts from when it was last due, so it takes its last lateness off again.
void Loads::prime(const TimerLoad& load, Time delay) {
  Timer& timer = timers_.at(load.name);
  const Time late = timer.lateness.next() / timer_unit() * timer_unit();
  delay += late - std::exchange(timer.last_late, load.extended ? late : Time{});
  const bool in_milliseconds = delay % 1ms == Time{} || delay > Microseconds{INT32_MAX};
  const std::int64_t count = in_milliseconds ? delay / 1ms : -(delay / 1us);
  sw::Toolbox(os_.cpu).prime_time(timer.record, static_cast<std::int32_t>(count));
}

}  // namespace macirq::tb
