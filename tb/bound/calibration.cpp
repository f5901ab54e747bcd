#include "tb/bound/calibration.h"

#include <algorithm>

#include "sw/abi/lowmem.h"
#include "tb/bound/cost_meter.h"
#include "tb/bound/dma.h"
#include "tb/bound/workload.h"
#include "tb/host/interruption.h"
#include "tb/platform/work.h"
#include "tb/runs/observed_run.h"
#include "tb/runs/replies.h"
#include "tb/settings/sources.h"

namespace macirq::tb {
namespace {

// What one run is there to see.
enum class Focus : std::uint8_t {
  cursor,        // every alignment of the cursor, with every task in its queue
  applications,  // launches, switches and exits
  backlog,       // interrupts that find deferred tasks waiting
  wide_mode,     // interrupts in 32-bit mode
  idle,          // an alarm with no task due, and keys that no application takes
  ram_work,      // work that is given in clocks
};

constexpr int cursor_alignments = 32;

// Roughly, and only to space the requests.
Time one_interrupt(const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  const std::int64_t waits = raw(std::max(machine.ram_wait_states, machine.rom_wait_states));
  const Time plain = Clock(machine.cpu_clock).edge(600_clk * (3 + waits));
  return plain * std::max(raw(scenario.cost_scale), raw(Factor::one)) / raw(Factor::one) / 1us *
             1us +
         1us;
}

// Launches and exits keep their order, and come one after another.
Time hasten_applications(Scenario& scenario, Time step, bool may_quit) {
  std::map<Time, Time> sooner;
  for (AppLoad& app : scenario.apps) {
    if (!may_quit) app.quit.reset();
    sooner[app.launch] = sooner[app.quit.value_or(app.launch)] = {};
  }
  Time next{};
  for (auto& [given, time] : sooner) time = std::exchange(next, next + step);
  for (AppLoad& app : scenario.apps) {
    app.work = {};
    app.launch = sooner[app.launch];
    if (app.quit) app.quit = sooner[*app.quit];
  }
  return next;
}

Scenario lightened(const Scenario& given, Focus focus, Seed seed) {
  Scenario scenario = given;
  scenario.remove_loads();
  const Time unit = one_interrupt(given);
  const auto count = static_cast<std::int64_t>(given.cards.size() + given.timers.size());
  const Time period = std::chrono::ceil<std::chrono::milliseconds>(unit * 6 * (count + 2));
  scenario.duration = std::clamp<Time>(period * 80, 300ms, 30s);
  Machine& machine = scenario.machine;
  machine.seed = seed;
  machine.lockstep = false;
  // As if each access to NuBus had to wait its longest for the bus masters.
  machine.nubus_bridge += Clock(machine.cpu_clock).next_edge(longest_wait_for_nubus(given));
  if (focus == Focus::ram_work) return scenario;

  machine.mouse = {given.machine.mouse.moving, std::max<Time>(unit * 40, 7ms), unit, 20ms};
  machine.mouse.path = {machine.model->has_adb() ? Point::at(0, 1) : Point::at(3, 4)};
  machine.keyboard.typing = given.machine.keyboard.typing;
  machine.keyboard.period = machine.mouse.poll * 9 / 10;
  if (machine.keyboard.typing || !machine.model->has_adb()) scenario.duration += 300ms;
  for (const RunningDevice& one : running_devices(given)) {
    const Hertz light{std::max<std::int64_t>(1s * raw(one.device.cycles) / (unit * 23 / 10), 1)};
    scenario.devices.at(one.name).rate = one.device.fixed_rate.value_or(light);
  }
  for (const MonitorLoad& monitor : given.monitors)
    scenario.monitors.emplace_back(monitor).start.reset();

  if (focus != Focus::wide_mode && focus != Focus::idle) scenario.apps = given.apps;
  const Time launching =
      hasten_applications(scenario, std::max<Time>(unit * 200, 50ms), focus == Focus::applications);
  scenario.duration += launching;
  for (AppLoad& app : scenario.apps) app.sleep = focus == Focus::applications ? app.sleep : 600;
  const auto adopt = [&](auto& task) {
    task.work = {};
    if (focus != Focus::applications) task.app.reset();
    if (scenario.apps.empty()) task.wakes.reset();
  };
  for (CardLoad card : given.cards) {
    card.handler = {};
    if (card.deferred) card.deferred = focus == Focus::backlog ? period : Time{};
    if (scenario.apps.empty()) card.wakes.reset();
    static_cast<CardConfig&>(card) = {
        card.name, card.slot, focus == Focus::backlog ? launching : Time{},
        period,    period,    card.wait_states};
    scenario.cards.push_back(card);
  }
  for (TimerLoad timer : given.timers) {
    adopt(timer);
    timer.period = timer.jitter = std::min<Time>(period, 40ms * (1 + count / 20));
    if (focus == Focus::idle) timer.period = 1s;
    timer.start.reset();
    timer.lateness.clear();
    scenario.timers.push_back(timer);
  }
  for (VblLoad task : given.vbls) {
    adopt(task);
    task.every = 1;
    task.phase = 0;
    scenario.vbls.push_back(task);
  }
  // It makes requests pile up, and puts the tick off until the beam is on the screen.
  const Time length = std::max<Time>(unit * 8, 3ms);
  scenario.masks = {{"\nshake", Level::highest, {}, length, length * 3 + 1us, length * 2}};
  return scenario;
}

// Two updates at each alignment, as one's cost depends on where the last was.
void sweep_cursor(Platform& platform, CostMeter& meter, OsCosts& found, Time least) {
  meter.on_cursor([&platform, &found, least, step = 0](Nanoseconds span) mutable {
    Processor& cpu = platform.cpu;
    const Point middle =
        Point::at(cpu.peek(sw::lowmem::crsr_pin + sw::rect::bottom_right).h / 2, 100);
    if (step > 0 && step % 2 == 0 && span > found.cursor) {
      found.cursor = span;
      found.cursor_offset = cpu.peek(sw::lowmem::mouse).h - middle.h;
    }
    if (step == 2 * cursor_alignments) {
      found.trouble.clear();
      platform.end_at(std::max(cpu.time(), least));
      platform.board.cpu.look_ahead();
    }
    const int offset = step++ / 2 % cursor_alignments - cursor_alignments / 2;
    for (const auto place : {sw::lowmem::m_temp, sw::lowmem::raw_mouse})
      cpu.poke(place, Point::at(middle.h + offset, middle.v));
    cpu.poke(sw::lowmem::crsr_new, 1);
  });
}

// Makes common what is rare: the one-second interrupt, and a tick with both of the system's checks.
void hasten_clocks(Platform& platform, const Scenario& scenario) {
  const Clock clock(scenario.machine.cpu_clock);
  const Clocks spacing = clock.nearest(one_interrupt(scenario) * 61);
  platform.events.on<TimeZero>(
      [&platform, spacing, end = clock.nearest(scenario.duration)](const TimeZero&) {
        for (Clocks at = spacing; at < std::min(end, spacing * 200); at += spacing)
          platform.board.stimulus.pulse(platform.board.via1.ca2, platform.cpu.clocks() + at,
                                        Clocks{raw(spacing) / 2});
      });
  platform.events.on<Enter>(
      [&cpu = platform.cpu, tick = platform.events.name("tick")](const Enter& code) {
        constexpr std::uint32_t both = 480;  // a multiple of 30 and of 32
        if (code.name == tick)
          cpu.poke(sw::lowmem::ticks, (cpu.peek(sw::lowmem::ticks) / both + 1) * both - 1);
      });
}

OsCosts time_ram_work(Scenario scenario) {
  constexpr int doublings = 11;
  constexpr int samples = 48;
  scenario.duration = 24h;
  Platform platform(scenario);
  Processor& cpu = platform.cpu;
  const Clocks per_access = scenario.machine.costs[Cost::work_per_access];
  Random random(Seed{}, "phase");
  OsCosts costs;
  platform.run([&] {
    cpu.set_mask(Level::highest);
    for (int power = 0; power < doublings; ++power) {
      Time longest{};
      for (int n = 0; n < samples; ++n) {
        cpu.spend(Clocks{random.between(0, 20'000)});
        const Time began = cpu.time();
        work_in_ram(cpu, std::max(per_access, shortest_bus_cycle(cpu.type())) * (1 << power),
                    per_access);
        longest = std::max(longest, cpu.time() - began);
      }
      costs.ram_work.push_back(std::chrono::ceil<Nanoseconds>(longest));
    }
    platform.stop();
  });
  return costs;
}

// Applications pass words on the stack, and an interrupt that comes then splits every long that it
// pushes. So with `has_odd_stack` the machine idles on such a stack.
OsCosts observe(Scenario scenario, Focus focus, bool has_odd_stack) {
  if (focus == Focus::ram_work) return time_ram_work(scenario);
  const bool sweeps = focus == Focus::cursor && scenario.machine.mouse.moving;
  const Time least = scenario.duration;
  if (sweeps) scenario.duration += 20s;
  ObservedRun observed(scenario);
  Platform& platform = observed.platform;
  CostMeter meter(platform.events, observed.latency, scenario);
  OsCosts cursor;
  if (sweeps) {
    cursor.trouble = "the cursor is too slow to be measured";
    sweep_cursor(platform, meter, cursor, least);
  }
  hasten_clocks(platform, scenario);
  const Outcome outcome = observed.run([&] {
    if (has_odd_stack) platform.cpu.regs.sp() -= 2;
    if (focus == Focus::wide_mode) platform.toolbox.swap_mmu_mode(Addressing::bits32);
  });
  OsCosts costs = meter.costs();
  costs.cursor = cursor.cursor;
  costs.cursor_offset = cursor.cursor_offset;
  if (!cursor.trouble.empty()) costs.trouble = cursor.trouble;
  if (outcome.crash) costs.trouble = "the machine crashes: " + outcome.crash->detail;
  return costs;
}

std::vector<Focus> focuses_for(const Scenario& scenario) {
  const auto any_card = [&scenario](const auto& test) {
    return std::any_of(scenario.cards.begin(), scenario.cards.end(), test);
  };
  const auto reaches_far = [](const CardLoad& card) {
    const auto is_far = [](const sw::CardAccess& access) {
      return access.offset + access.size > 1 << 20;
    };
    return (card.asking && is_far(card.asking->read)) ||
           std::any_of(card.clear.begin(), card.clear.end(), is_far);
  };
  const bool goes_wide = scenario.machine.video.hardware == VideoHardware::mdc824 ||
                         !scenario.monitors.empty() || any_card(reaches_far);
  std::vector<Focus> focuses = {Focus::cursor, Focus::ram_work};
  if (!scenario.apps.empty()) focuses.push_back(Focus::applications);
  if ((!scenario.timers.empty() && alarm_may_idle(scenario)) ||
      (!scenario.apps.empty() && scenario.machine.keyboard.typing))
    focuses.push_back(Focus::idle);
  if (any_card([](const CardLoad& card) { return card.deferred.has_value(); }))
    focuses.push_back(Focus::backlog);
  const std::vector<RunningDevice> devices = running_devices(scenario);
  const auto is_above_slots = [](const RunningDevice& one) {
    return one.line.chip == IrqLine::Chip::scc;
  };
  if (goes_wide &&
      (std::any_of(devices.begin(), devices.end(), is_above_slots) || scenario.defer_cursor))
    focuses.push_back(Focus::wide_mode);
  return focuses;
}

// Calls `visit(a's, b's)` for each figure of which the longest counts.
template <class Visit>
void for_each_cost(OsCosts& a, OsCosts& b, const Visit& visit) {
  for (const auto figure : {&OsCosts::slot_entry, &OsCosts::rescan, &OsCosts::deferred_exit,
                            &OsCosts::turn, &OsCosts::start_up})
    visit(a.*figure, b.*figure);
  a.levels.resize(std::max(a.levels.size(), b.levels.size()));
  for (std::size_t level = 0; level < b.levels.size(); ++level) {
    for (const auto figure :
         {&LevelCosts::entry, &LevelCosts::exit, &LevelCosts::busy_exit, &LevelCosts::closed})
      visit(a.levels[level].*figure, b.levels[level].*figure);
  }
  for (const auto& [name, code] : b.code) {
    for (const auto figure :
         {&CodeCosts::release, &CodeCosts::lead, &CodeCosts::refused, &CodeCosts::step,
          &CodeCosts::hold, &CodeCosts::masked, &CodeCosts::body})
      visit(a.code[name].*figure, code.*figure);
  }
}

void merge(OsCosts& all, OsCosts one) {
  for_each_cost(all, one,
                [](Nanoseconds& longest, Nanoseconds span) { longest = std::max(longest, span); });
  for (const auto& [name, code] : one.code) {
    for (const auto least : {&CodeCosts::least_body, &CodeCosts::least_latency})
      all.code[name].*least = std::min(all.code[name].*least, code.*least);
  }
  if (!one.ram_work.empty()) all.ram_work = one.ram_work;
  if (one.cursor > all.cursor)
    std::tie(all.cursor, all.cursor_offset) = std::tie(one.cursor, one.cursor_offset);
  if (all.trouble.empty()) all.trouble = one.trouble;
}

// Where video shares the RAM, a piece's time hangs on the beam, and so varies far more. Refresh
// may meet it once more than in any sample, and in step with its accesses.
void add_margin(OsCosts& costs, const Machine& machine) {
  const bool is_shared = shares_ram(machine.video.hardware);
  const bool is_refreshed = machine.model->has_ram_banks;
  const std::int64_t thousandths = is_shared ? 30 : is_refreshed ? 10 : 3;
  const Nanoseconds clocks = std::chrono::ceil<Nanoseconds>(
      Clock(machine.cpu_clock).edge(is_shared || is_refreshed ? 8_clk : 1_clk));
  for_each_cost(costs, costs, [&](Nanoseconds& span, Nanoseconds /*same*/) {
    span += span > 0ns ? span * thousandths / 1000 + clocks : 0ns;
  });
  // A request may be seen a clock later than any was.
  for (const auto& [name, code] : costs.code) costs.code[name].release += clocks;
  for (Nanoseconds& span : costs.ram_work)
    span += is_shared || is_refreshed ? span * thousandths / 1000 : 0ns;
}

}  // namespace

OsCosts measure_costs(const Scenario& scenario, unsigned jobs) {
  std::vector<std::function<OsCosts()>> runs;
  for (const Focus focus : focuses_for(scenario)) {
    const std::uint32_t seeds =
        shares_ram(scenario.machine.video.hardware) && focus != Focus::ram_work ? 3 : 1;
    for (std::uint32_t seed = 1; seed <= seeds; ++seed) {
      runs.emplace_back([&scenario, focus, seed] {
        return observe(lightened(scenario, focus, Seed{seed}), focus,
                       !scenario.apps.empty() && focus != Focus::applications);
      });
    }
  }
  OsCosts costs;
  for (const std::optional<OsCosts>& one : results_of(runs, jobs, "measuring costs"))
    merge(costs, one.value_or(OsCosts{}));
  if (is_interrupted()) costs.trouble = "the work was interrupted";
  add_margin(costs, scenario.machine);
  return costs;
}

}  // namespace macirq::tb
