#include "tb/bound/workload.h"

#include <algorithm>

#include "hw/io/plus_keyboard.h"
#include "models/chips/hand.h"
#include "sw/cursor/cursor.h"
#include "sw/managers/timer_clock.h"
#include "tb/bound/dma.h"
#include "tb/settings/sources.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

using Kind = Activation::Kind;
using std::chrono::ceil;
using std::chrono::floor;

// A VIA's dispatcher takes the lowest flag first, and the slots have one between them.
constexpr int slot_ranks = 1 << 16;
constexpr int rank_of(via::Source source) { return raw(source) * slot_ranks; }

bool is_slow(const TimerLoad& timer) {
  return std::max(timer.period, timer.start.value_or(Time{})) + timer.jitter > 83ms;
}

}  // namespace

bool alarm_may_idle(const Scenario& scenario) {
  return std::all_of(scenario.timers.begin(), scenario.timers.end(),
                     [](const TimerLoad& timer) { return timer.app || is_slow(timer); });
}

Workload::Workload(const Scenario& its_scenario, const OsCosts& its_costs)
    : scenario(its_scenario), costs(its_costs) {
  const Machine& machine = scenario.machine;
  add_clocks();
  machine.model->has_adb() ? add_adb() : add_plus_input();
  add_timers();
  add_devices();
  if (!machine.model->retrace_is_tick())
    add_slot(machine.video.name, machine.video.slot, 0,
             Arrivals(machine.video.raster().frame_start(1)));
  for (const MonitorLoad& monitor : scenario.monitors)
    add_slot(monitor.name, monitor.slot, 0, Arrivals(monitor.raster().frame_start(1)));
  for (const CardLoad& card : scenario.cards) {
    if (card.dma != Bytes{})
      activations.push_back({words_of(card, scenario), {}, 0, nullptr, false});
    const Arrivals arrivals = card.dma != Bytes{} ? requests_after_dma(card, scenario)
                              : card.replay
                                  ? Arrivals(card.replay)
                                  : Arrivals(card.period, card.jitter, card.burst, card.burst_gap);
    Activation& handler = add_slot(card.name, card.slot, card.priority, arrivals, card.handler);
    handler.room = card.queue;
    if (card.deferred) add_deferred(sw::deferred_name(card.name), handler, *card.deferred);
  }
  if (scenario.defer_cursor) {
    add_deferred(sw::deferred_name(std::string(sw::cursor_task_name)),
                 *find(machine.model->retrace_is_tick() ? "tick" : machine.video.name), {});
  }
  add_cursor();
  add_vbl_tasks();
  add_sections();
  // Cards, timers, the mouse and the devices that no driver starts begin at time zero.
  for (Activation& one : activations) {
    const Activation& root = one.parent != nullptr ? *one.parent : one;
    const auto is_it = [&root](const CardLoad& card) { return card.name == root.name; };
    const SystemSource* system = system_source_named(root.name);
    const bool waits_for_zero = system != nullptr && system->device && !system->device->start;
    one.asks_during_start_up = root.kind != Kind::timer && root.tier != Tier::scc && !root.pace &&
                               !waits_for_zero &&
                               std::none_of(scenario.cards.begin(), scenario.cards.end(), is_it);
  }
}

const Activation* Workload::find(const std::string& name) const {
  for (const Activation& activation : activations) {
    if (activation.name == name) return &activation;
  }
  return nullptr;
}

const LevelCosts& Workload::level_of(Tier tier) const {
  const IrqLevels& irq = scenario.machine.irq;
  return costs.levels.at(raw(tier == Tier::scc    ? irq.scc
                             : tier == Tier::via2 ? irq.via2
                                                  : irq.via1));
}

Nanoseconds Workload::clocks(Clocks count) const {
  return ceil<Nanoseconds>(Clock(scenario.machine.cpu_clock).edge(count));
}

Nanoseconds Workload::longest(const Work& work) const {
  const Machine& machine = scenario.machine;
  if (const Time* time = std::get_if<Time>(&work))
    return clocks(Clock(machine.cpu_clock).nearest(*time));
  const Clocks step =
      std::max(machine.costs[Cost::work_per_access], shortest_bus_cycle(machine.model->cpu));
  std::int64_t steps = std::get<Clocks>(work) / step;
  Nanoseconds span = clocks(std::get<Clocks>(work) - step * steps);
  for (std::size_t power = costs.ram_work.size(); power-- > 0; steps %= std::int64_t{1} << power)
    span += costs.ram_work[power] * std::min(steps >> power, unbounded / costs.ram_work[power]);
  return span;
}

Nanoseconds Workload::least(const Work& work) const {
  const Time* time = std::get_if<Time>(&work);
  return time != nullptr ? longest(work) - 1ns * (*time > Time{})
                         : clocks(std::min(std::get<Clocks>(work), 1'000'000'000_clk));
}

const CodeCosts& Workload::costs_of(const std::string& name) const {
  if (const CodeCosts* code = costs.code.find(name)) return *code;
  throw Unmeasured("the OS alone overloads this machine, so the costs of " + in_quotes(name) +
                   " could not be measured");
}

Activation& Workload::add(const std::string& name, Tier tier, int rank, Arrivals arrivals,
                          const Work& work) {
  const CodeCosts& code = costs_of(name);
  Activation& added = activations.emplace_back();
  added.name = name;
  added.tier = tier;
  added.arrivals = std::move(arrivals);
  added.rank = rank;
  added.release = code.release;
  added.entry = level_of(tier).entry;
  added.lead = code.lead;
  added.hold = code.hold;
  added.body = code.body + longest(work);
  // The least that was seen may not be the least that there is.
  added.least_response =
      (name == timer_clock_name ? 0ns : code.least_latency * 4 / 5) + least(work);
  added.cost = added.entry + added.lead + added.body;
  if (code.refused > 0ns) added.saved_if_refused = std::max(code.body - code.refused, 0ns);
  return added;
}

Activation& Workload::add_slot(const std::string& name, Slot slot, int priority, Arrivals arrivals,
                               const Work& work) {
  const bool greater_first =
      serves_greater_priority_first(*scenario.machine.model, scenario.os_version);
  const int place = (greater_first ? 255 - priority : priority) * 16 + raw(slot);
  Activation& added =
      add(name, Tier::via2, rank_of(via::Source::ca1) + place, std::move(arrivals), work);
  added.kind = Kind::slot;
  // The later one's lead has all the tests of lines.
  const CostTable& table = scenario.machine.costs;
  const Clocks test = table[Cost::slot_test] + table[Cost::operand];
  if (costs_of(name).step > 0ns) step = std::min(step, costs_of(name).step - clocks(test));
  added.entry += costs.slot_entry;
  added.cost += costs.slot_entry + costs.rescan;
  return added;
}

// The tick is two demands, as it lowers the mask part of the way through.
void Workload::add_clocks() {
  add("second", Tier::via1, rank_of(via::Source::ca2), Arrivals(1s));
  Activation& tick =
      add("tick", Tier::via1, rank_of(via::Source::ca1), Arrivals(scenario.tick_period()));
  Activation& rest = activations.emplace_back(tick);
  tick.cost = tick.entry + tick.lead + costs_of("tick").masked;
  rest.name = "the tick's tasks";
  rest.tier = Tier::system_vbl;
  rest.cost -= tick.cost;
  rest.is_source = false;
  // With an application's quick timer, the alarm idles only while that is not installed. The timer
  // costs more and comes more often, so it stands for both.
  if (!std::all_of(scenario.timers.begin(), scenario.timers.end(), is_slow)) return;
  // It is late by the time that setting it takes, which is less than that of ringing.
  const Arrivals turns(Clock(scenario.machine.via_clock).edge(sw::TimerClock::turn),
                       costs_of(timer_clock_name).body);
  add(timer_clock_name, Tier::via1, rank_of(via::Source::t2) - 1, turns).is_source = false;
}

void Workload::add_devices() {
  for (const RunningDevice& one : running_devices(scenario)) {
    const Tier tier = one.line.chip == IrqLine::Chip::scc    ? Tier::scc
                      : one.line.chip == IrqLine::Chip::via2 ? Tier::via2
                                                             : Tier::via1;
    Activation& added =
        add(one.name, tier, rank_of(one.line.flag), Arrivals(one.period()), one.load.work);
    added.room = one.device.room;
    if (added.room > 1) added.hold = costs_of(one.name).body;  // no event shows when it makes room
  }
}

// One byte is under way at a time, so "mouse" stands for the keyboard's too, at the greater costs.
// Its arrivals hang on its response, and the analysis narrows them down.
void Workload::add_adb() {
  const Machine& machine = scenario.machine;
  if (!machine.mouse.moving && !machine.keyboard.typing) return;
  const Time byte_time = machine.mouse.byte_time;
  Activation& adb = add("mouse", Tier::via1, rank_of(via::Source::shift), Arrivals(byte_time));
  if (machine.keyboard.typing) {
    const CodeCosts& keyboard = costs_of(machine.keyboard.name);
    adb.release = std::max(adb.release, keyboard.release);
    adb.lead = std::max(adb.lead, keyboard.lead);
    adb.hold = std::max(adb.hold, keyboard.hold);
    adb.body = std::max(adb.body, keyboard.body);
    adb.cost = adb.entry + adb.lead + adb.body;
  }
  adb.pace = floor<Nanoseconds>(byte_time) + adb.least_response;
}

void Workload::add_plus_input() {
  using Keyboard = hw::PlusKeyboard;
  const Machine& machine = scenario.machine;
  if (machine.mouse.moving) {
    Activation& mouse =
        add("mouse", Tier::scc, 1, Arrivals(machine.mouse.poll / Hand::top_speed, {}, 2));
    mouse.room = 2;
    mouse.hold = mouse.body;
  }
  // An answer is followed by the next command. Keys that have waited come one after another.
  const Time round = Keyboard::command_time + Keyboard::answer_time +
                     (machine.keyboard.typing ? Time{} : Keyboard::patience);
  const Time gap = machine.keyboard.typing ? Keyboard::answer_time : Keyboard::command_time;
  add(machine.keyboard.name, Tier::via1, rank_of(via::Source::shift), Arrivals(round, {}, 2, gap))
      .pace = floor<Nanoseconds>(gap);
}

// One path is too rare to be measured: the loads that order two tasks which are due in the same
// microsecond.
void Workload::add_timers() {
  const Machine& machine = scenario.machine;
  const auto is_extended = [](const TimerLoad& timer) { return timer.extended; };
  const std::int64_t extended =
      std::count_if(scenario.timers.begin(), scenario.timers.end(), is_extended);
  const std::int64_t cycles = 4 / bus_width(machine.model->cpu);
  const Nanoseconds load = clocks(machine.costs[Cost::operand] + machine.ram_cycle() * cycles);
  const Time count = Clock(machine.via_clock).edge(1_clk);
  for (const TimerLoad& timer : scenario.timers) {
    const Time period = scenario.by_via_clock(timer.period);
    Activation& added =
        add(timer.name, Tier::via1, rank_of(via::Source::t2),
            Arrivals(period, timer.extended ? scenario.by_via_clock(timer.jitter) : Time{}),
            timer.work);
    added.kind = Kind::timer;
    added.release += ceil<Nanoseconds>(count * 2);
    const Nanoseconds rare =
        load * 6 * std::max<std::int64_t>(timer.extended ? extended - 1 : extended, 0) +
        (timer.extended && scenario.timers.size() > 1 ? load * 3 : 0ns);
    rare_in_priming_ = std::max(rare_in_priming_, rare);
    added.body += rare;
    added.cost += rare;
    if (timer.extended) {
      added.room = countless;
    } else {
      added.pace = floor<Nanoseconds>(period) + added.least_response;
      added.arrivals = Arrivals(*added.pace);
    }
  }
}

// It is as a VBL task that comes before all others.
void Workload::add_cursor() {
  const CodeCosts* code = costs.code.find(std::string(sw::cursor_task_name));
  if (code == nullptr) return;
  const bool is_in_tick = scenario.machine.model->retrace_is_tick();
  const bool draws = scenario.machine.mouse.moving;
  const Nanoseconds idle = draws ? std::min(code->least_body * 2, code->body) : code->body;
  for (Activation& one : activations) {
    if (one.name != (is_in_tick ? "tick" : scenario.machine.video.name) &&
        !(is_in_tick && one.tier == Tier::system_vbl))
      continue;
    one.body += idle;
    one.cost += one.name == "tick" ? 0ns : idle;
    one.idle_cursor = idle;
    if (one.is_source) one.tasks += code->body - idle;
  }
  if (!draws) return;
  const Activation& parent = *find(is_in_tick ? "tick" : scenario.machine.video.name);
  Activation& added = activations.emplace_back(parent);
  added.name = sw::cursor_task_name;
  added.kind = Kind::vbl;
  added.tier = is_in_tick ? Tier::system_vbl : Tier::via2;
  added.parent = &parent;
  added.is_source = false;
  added.cost = added.body = code->body - idle;
  cursor = &added;
}

void Workload::add_vbl_tasks() {
  std::map<std::string, Activation*> handlers;
  for (Activation& activation : activations) handlers[activation.name] = &activation;
  std::vector<Activation*> of_applications;
  std::map<const Activation*, Nanoseconds> last_lead;
  for (const VblLoad& task : scenario.vbls) {
    const VideoConfig* screen = scenario.screen_of(task);
    Activation& parent = *handlers.at(screen != nullptr ? screen->name : "tick");
    const Time frame = screen != nullptr ? screen->raster().frame_start(1) : scenario.tick_period();
    Activation& added = add(task.name, screen != nullptr ? Tier::via2 : Tier::system_vbl,
                            parent.rank, Arrivals(frame * task.every), task.work);
    added.kind = Kind::vbl;
    added.parent = &parent;
    added.release = parent.release;
    added.cost = added.body;
    added.every = task.every;
    parent.tasks += added.body;
    last_lead[&parent] = std::max(last_lead[&parent], added.lead);
    if (task.app) of_applications.push_back(&added);
  }
  // Those of applications join their queue later, in any order.
  std::map<const Activation*, Nanoseconds> so_far;
  auto next_later = of_applications.begin();
  for (Activation& task : activations) {
    if (task.kind != Kind::vbl || !task.is_source) continue;
    if (next_later != of_applications.end() && *next_later == &task) {
      task.ahead = task.parent->tasks + task.parent->idle_cursor - task.body;
      task.lead = last_lead[task.parent];
      ++next_later;
    } else {
      task.ahead = task.parent->idle_cursor +
                   (cursor != nullptr && cursor->parent == task.parent ? cursor->body : 0ns) +
                   std::exchange(so_far[task.parent], so_far[task.parent] + task.body);
    }
  }
}

void Workload::add_deferred(const std::string& name, const Activation& parent, const Work& work) {
  Activation& added = add(name, Tier::deferred, 0, parent.arrivals, work);
  added.kind = Kind::deferred;
  added.parent = &parent;
  added.release = parent.release;
  added.room = parent.room;
  added.entry = {};
  deferred.push_back(&added);
  added.cost = added.lead + added.body + costs.deferred_exit;
  opening = std::max(opening,
                     added.lead - std::min(level_of(Tier::via1).exit, level_of(parent.tier).exit));
}

void Workload::add_sections() {
  const Machine& machine = scenario.machine;
  const Nanoseconds around = clocks(machine.costs[Cost::set_mask] * 2);
  for (const MaskLoad& mask : scenario.masks) {
    const Tier tier = mask.level >= machine.irq.scc   ? Tier::scc
                      : mask.level > machine.irq.via1 ? Tier::via2
                                                      : Tier::via1;
    strands_deferred |= tier == Tier::via1 &&
                        std::any_of(deferred.begin(), deferred.end(), [](const Activation* task) {
                          return task->parent->tier == Tier::via2;
                        });
    sections.push_back({{tier, longest(mask.length) + around}, mask.period, mask.jitter});
  }
}

}  // namespace macirq::tb
