#include "tb/platform/platform.h"

#include <utility>

#include "hw/rtl/block.h"
#include "sw/managers/slot_interrupts.h"
#include "sw/processes/scheduler.h"
#include "sw/slots/card_code.h"
#include "sw/start_up.h"
#include "tb/host/interruption.h"
#include "tb/host/sanitizer.h"
#include "tb/host/workers.h"
#include "tb/platform/loads.h"
#include "tb/rtl/design_files.h"
#include "tb/settings/own_screen.h"
#include "tb/settings/sources.h"

namespace macirq::tb {
namespace {

constexpr Time longest_driver_opening = 10s;

// A turn of DBRA takes 10 clocks on a 68000, and 6 in a later processor's cache.
sw::LoopSpeeds loop_speeds(const Machine& machine) {
  const Time turn =
      Clock(machine.cpu_clock).edge(machine.model->cpu == CpuType::m68000 ? 10_clk : 6_clk);
  const auto in_a_millisecond = [](Time one) {
    return static_cast<std::uint16_t>(std::clamp<std::int64_t>(1ms / one, 1, UINT16_MAX));
  };
  return {in_a_millisecond(turn), in_a_millisecond(turn + machine.scc_recovery)};
}

sw::BootInfo boot_info(const Scenario& scenario, bool is_restart = false) {
  std::vector<sw::SlotToSearch> slots;
  for (const CardLoad& card : scenario.cards) {
    if (card.may_have_rom()) slots.push_back({card.slot, card.rom != nullptr});
  }
  return {scenario.machine.ram_size,
          scenario.machine.video,
          {scenario.monitors.begin(), scenario.monitors.end()},
          scenario.defer_cursor,
          scenario.first_ticks,
          scenario.paints_desktop,
          Clock(scenario.machine.cpu_clock).nearest(scenario.tick_phase),
          scenario.machine.keyboard.name,
          slots,
          depth_setting(scenario),
          is_restart,
          loop_speeds(scenario.machine)};
}

void finish_rtl_in(const sc_core::sc_object& parent, Outcome& outcome) {
  for (sc_core::sc_object* child : parent.get_child_objects()) {
    finish_rtl_in(*child, outcome);
    auto* block = dynamic_cast<hw::RtlBlock*>(child);
    const std::optional<Crash> crash = block != nullptr ? block->finish(outcome.end) : std::nullopt;
    if (!outcome.crash) outcome.crash = crash;
  }
}

}  // namespace

Platform::Platform(const Scenario& scenario, const sc_core::sc_module_name& name)
    : sc_module(name),
      board("board", scenario.hardware(), events, parts_with_devices(scenario)),
      cpu(board.cpu),
      rules(cpu, scenario.rules),
      os{cpu,
         *scenario.machine.model,
         disk,
         rules,
         scenario.os_version,
         scenario.machine.slow_clock.has_value(),
         scenario.addressing},
      toolbox(cpu),
      scenario_(scenario) {
  scenario_.settings =
      decltype(scenario_.settings)();  // only results need them, and they may be many
  SC_METHOD(time_is_up);
  sensitive << end_;
  dont_initialize();
  for (const CardLoad& card : scenario.cards) cpu.symbols.card_names[card.slot] = card.name;

  events.on<Note>([this](const Note& note) { outcome_.add(note); });
  events.on<Unmodelled>(
      [this](const Unmodelled& call) { ++outcome_.unmodelled_calls[events.text(call.call)]; });
  events.on<Reentry>([this](const Reentry& again) { ++outcome_.reentries[again.level]; });
  events.on<Violation>([this](const Violation& violation) { outcome_.add(violation); });
  events.on<ProgramEnd>([this](const ProgramEnd& end) { outcome_.programs[end.name].end = end; });
  events.on<Crash>([this](const Crash& crash) {
    if (outcome_.crash) return;
    outcome_.crash = crash;
    end_at(crash.at);
  });
  // The one-second clock beats whatever the guest does, and the tick is more frequent.
  events.on<Request>(
      [this, tick = events.name("tick"), second = events.name("second")](const Request& request) {
        if (request.source == tick || request.source == second) visit_host(request.at);
      });
}

void Platform::visit_host(Time now) {
  if (!measuring_ || now >= outcome_.end) return;
  report_done(std::chrono::duration<double>(now - outcome_.zero) / (outcome_.end - outcome_.zero));
  if (!is_interrupted()) return;
  outcome_.is_partial = true;
  end_at(now);
}

Outcome Platform::run(std::function<void()> foreground) {
  events.on<PowerOff>([this](const PowerOff& off) {
    outcome_.add(Note{off.at, "power off", ""});
    end_at(off.at);
  });
  return simulate([this, &foreground] {
    const Registers at_reset = cpu.regs;
    const std::size_t in_rom = cpu.routines().all().size();
    for (;;) {
      try {
        run_os(std::exchange(foreground, nullptr));
      } catch (const sw::RestartRequest&) {
        ticks_before_restart_ += cpu.peek(sw::lowmem::ticks);
      }
      cpu.regs = at_reset;
      sw::prepare_restart(os);
      cpu.forget_routines(in_rom);
      disk.files.clear();
    }
  });
}

Outcome Platform::run_bare(const std::function<void()>& program) {
  return simulate([this, &program] {
    begin_measuring();
    program();
  });
}

Outcome Platform::simulate(const std::function<void()>& from_reset) {
  board.cpu.set_reset_vector(os.subroutine("idle", Role::foreground, from_reset),
                             sw::first_stack(boot_info(scenario_)));
  end_.set(outcome_.end = scenario_.longest_start_up);
  sc_core::sc_report_handler::set_actions("/OSCI/SystemC", sc_core::SC_INFO,
                                          sc_core::SC_DO_NOTHING);  // "stopped by user"
  sc_core::sc_start();
  show_sanitizer_the_main_stack();
  if (sc_core::sc_end_of_simulation_invoked()) {
    note_stop();
  } else {
    sc_core::sc_stop();  // for the users' end_of_simulation
  }

  if (measuring_) {
    outcome_.ticks = ticks_before_restart_ + cpu.peek(sw::lowmem::ticks) - first_tick_;
  } else {
    outcome_.zero = outcome_.end;
    if (!outcome_.crash && !outcome_.was_stopped)
      outcome_.crash =
          Crash{outcome_.end,
                cpu.code_state() ? "start-up did not end, as a card's driver did not return"
                                 : "start-up did not end",
                "crash", cpu.code_state()};
  }
  finish_rtl_in(*this, outcome_);
  if (!scenario_.is_rehearsal) commit_design_files();
  for (const CardLoad& card : scenario_.cards) {
    const std::string name = sw::rom_program_name(card.name);
    if (cpu.symbols.is_declared(name))
      outcome_.programs[name].usage = cpu.usage(name, outcome_.end);
  }
  for (const ProgramLoad& program : scenario_.programs) {
    cpu.symbols.declare(program.name);
    outcome_.programs[program.name].usage = cpu.usage(program.name, outcome_.end);
  }
  return outcome_;
}

// Guest code may have called it, ahead of the kernel.
void Platform::note_stop() {
  outcome_.was_stopped = true;
  outcome_.end = std::min(outcome_.end, std::max(hw::kernel_time(), cpu.time()));
  outcome_.add(Note{outcome_.end, "stopped", "a module called sc_stop()"});
}

// It ends only by an exception.
void Platform::run_os(const std::function<void()>& foreground) {
  const bool is_restart = measuring_;
  if (!is_restart && scenario_.has_68k_code()) {
    end_at(longest_driver_opening);
    board.cpu.look_ahead();
  }
  sw::start_up(os, boot_info(scenario_, is_restart));
  Loads loads(os, disk, scenario_);
  loads.open_driver_programs();
  if (is_restart && os.model.has_slots()) sw::serve_waiting_slots(os);
  cpu.instruction([&] {
    cpu.set_mask(Level::none);
    if (!is_restart) begin_measuring();
  });
  loads.prime_timers(outcome_.zero);
  loads.run_inits();
  if (foreground) foreground();
  loads.run_foreground(outcome_.zero, is_restart ? cpu.time() : outcome_.zero);
}

void Platform::start_managers() { sw::start_managers(os, boot_info(scenario_)); }

void Platform::begin_measuring() {
  if (outcome_.crash) return;
  measuring_ = true;
  outcome_.zero = cpu.time();
  outcome_.end = outcome_.zero + scenario_.duration;
  first_tick_ = cpu.peek(sw::lowmem::ticks);
  end_.set(outcome_.end - Time{1});  // so that the run holds its first instant, and not its last
  events.emit(TimeZero{outcome_.zero});
  board.start(outcome_.zero);
}

void Platform::end_at(Time time) {
  if (time < outcome_.end) end_.set(outcome_.end = time);
}

void Platform::stop() {
  end_at(cpu.time());
  board.cpu.look_ahead();
  cpu.idle_until(never);
}

void Platform::time_is_up() {
  // With a delta left pending, the processor cannot go on from this instant before the pause.
  end_.notify(sc_core::SC_ZERO_TIME);
  sc_core::sc_pause();
}

}  // namespace macirq::tb
