// The part of Loads that runs outside interrupts: applications, masked sections and shutting down.
#include <deque>
#include <utility>

#include "sw/abi/app_toolbox.h"
#include "sw/abi/toolbox.h"
#include "sw/kernel/interrupts.h"
#include "sw/processes/application.h"
#include "sw/processes/scheduler.h"
#include "sw/processes/shutdown.h"
#include "tb/platform/loads.h"
#include "tb/platform/work.h"
#include "tb/settings/sources.h"

namespace macirq::tb {

// Its jump table has the main program, then its VBL tasks, then its timers.
sw::File Loads::file_for(const AppLoad& app) {
  std::vector<Address> routines = {
      os_.subroutine(app.name, Role::foreground, [this, &app] { run_application(app); })};
  for (const VblLoad& task : scenario_.vbls) {
    if (task.app == app.name) routines.push_back(routine_for(task));
  }
  for (const TimerLoad& timer : scenario_.timers) {
    if (timer.app == app.name) routines.push_back(routine_for(timer));
  }
  sw::Application application{app.name, {{routines}}};
  application.preferred = application.minimum = app.partition;
  if (!app.background) application.flags &= static_cast<std::uint16_t>(~sw::mode::can_background);
  return sw::file_of(application);
}

void Loads::run_application(const AppLoad& app) {
  Processor& cpu = os_.cpu;
  sw::AppToolbox toolbox(cpu);
  const auto new_block = [&](Bytes size, std::uint16_t flags = 0) {
    const Address block = toolbox.new_ptr(size, flags | sw::trap::clear_bit);
    if (block == nil) os_.bomb(sw::Bomb::memory_full, "its tasks do not fit in its partition");
    return block;
  };
  std::vector<std::function<void()>> on_quitting;
  unsigned entry = 0;
  for (const VblLoad& task : scenario_.vbls) {
    if (task.app != app.name) continue;
    const Address record = new_block(sw::vbl_task::size);
    Address routine = toolbox.jump_table_entry(++entry);
    if (task.persistent) {  // by a jump from the system heap
      const Address stub = new_block(Bytes{6}, sw::trap::system_heap_bit);
      cpu.store(Cell<std::uint16_t>{stub}, opcode::jump);
      cpu.store(Cell<Address>{stub + 2}, std::exchange(routine, stub));
      on_quitting.emplace_back([&, record, stub] {
        sw::Toolbox(cpu).v_remove(record);
        toolbox.with(sw::trap::dispose_ptr, stub);
      });
    }
    start(task, record, routine);
  }
  for (const TimerLoad& timer : scenario_.timers) {
    if (timer.app != app.name) continue;
    const Address record = timers_.at(timer.name).record = new_block(sw::timer_task::size);
    start(timer, record, toolbox.jump_table_entry(++entry));
    prime_first(timer, cpu.time());
    on_quitting.emplace_back([&cpu, record] { sw::Toolbox(cpu).rmv_time(record); });
  }

  const sw::Local event(cpu, sw::event::size);
  const std::function<void()> work = doing(app.work, cpu, scenario_.machine);
  while (!toolbox.wait_next_event(event.address, app.sleep) ||
         cpu.load(event.address + sw::event::where) != raw(sw::event::quit_application))
    work();
  for (const auto& undo : on_quitting) undo();
}

void Loads::launch(const std::string& name, bool in_background) const {
  using namespace sw::launch_block;
  Processor& cpu = os_.cpu;
  const Activity launching(cpu, cpu.events().name("Process Manager"), Role::foreground);
  const sw::Local spec(cpu, sw::file_spec::size);
  const sw::Local block(cpu, size);
  sw::poke_string(cpu, spec.address + sw::file_spec::name, name, 63);
  cpu.store(block.address + id, extended);
  cpu.store(block.address + length, full_length);
  cpu.store(block.address + flags, in_background ? go_on | dont_switch : go_on);
  cpu.store(block.address + app_spec, spec.address);
  cpu.store(block.address + parameters, nil);
  const sw::OSErr result = sw::AppToolbox(cpu).with(sw::trap::launch, block.address);
  cpu.store(serials_.at(name) + sw::psn::low, cpu.load(block.address + serial + sw::psn::low));
  if (result == sw::OSErr::none) return;
  os_.rules.report("launch",
                   name + " could not be launched, with result " + std::to_string(raw(result)) +
                       (result == sw::OSErr::no_resource ? ": its 'CODE' 0 is missing or damaged"
                                                         : ": is there memory for its partition?"));
}

void Loads::run_section(const MaskLoad& mask) const {
  Processor& cpu = os_.cpu;
  const Activity section(cpu, cpu.events().name(mask.name), Role::foreground);
  cpu.set_mask(mask.level);
  doing(mask.length, cpu, scenario_.machine)();
  cpu.set_mask(Level::none);
}

// There is one foreground, so things take turns. A late one is still done, once.
void Loads::run_foreground(Time zero, Time began) {
  struct Planned {
    std::function<void()> action;
    std::optional<Time> period{};
    Lateness* lateness = nullptr;
    Time nominal{};
  };
  Processor& cpu = os_.cpu;
  std::multimap<Time, Planned> due;
  const auto plan_at = [&due](Time nominal, Planned planned) {
    planned.nominal = nominal;
    const Time late = planned.lateness != nullptr ? planned.lateness->next() : Time{};
    due.emplace(nominal + late, std::move(planned));
  };
  const auto plan = [&](std::optional<Time> after_zero, Planned planned) {
    if (after_zero && (zero + *after_zero >= began || planned.period))
      plan_at(zero + *after_zero, std::move(planned));
  };
  std::deque<Lateness> of_masks;
  for (const MaskLoad& mask : scenario_.masks) {
    of_masks.emplace_back(mask.jitter, mask.lateness, scenario_.machine.seed, mask.name);
    plan(mask.start, {[&] { run_section(mask); }, mask.period, &of_masks.back()});
  }
  for (const RunningDevice& one : running_devices(scenario_)) {
    if (one.device.start && one.load.start)
      plan(std::max(*one.load.start, began - zero), {[this, one] { one.device.start(os_); }});
  }
  for (const AppLoad& app : scenario_.apps) {
    if (app.quit && zero + *app.quit < began) continue;
    plan(std::max(app.launch, began - zero), {[&] { launch(app.name, app.background); }});
    plan(app.quit, {[&] {
           if (const Address process = sw::process_at(os_, serials_.at(app.name)); process != nil)
             sw::ask_to_quit(os_, process);
         }});
  }
  for (const ProgramLoad& program : scenario_.programs) {
    if (program.kind == ProgramLoad::Kind::application)
      plan(began - zero, {[&] { launch(program.name, false); }});
  }
  plan(scenario_.restart_at, {[&] { sw::shut_down_gracefully(os_, true); }});
  if (scenario_.shut_down_at)
    plan(std::max(*scenario_.shut_down_at, began - zero),
         {[&] { sw::shut_down_gracefully(os_, false); }});

  const bool is_bare = serials_.empty() && !scenario_.has_68k_code();
  const auto wait_until = [&](Clocks end) {
    is_bare ? sw::idle_until(os_, end) : sw::run_processes(os_, end);
  };
  while (!due.empty()) {
    const auto next = due.extract(due.begin());
    const auto& [action, period, lateness, nominal] = next.mapped();
    wait_until(Clock(scenario_.machine.cpu_clock).next_edge(next.key()));
    if (period)
      plan_at(nominal + *period * ((cpu.time() - next.key()) / *period + 1), next.mapped());
    action();
  }
  wait_until(never);
}

}  // namespace macirq::tb
