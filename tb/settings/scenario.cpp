#include "tb/settings/scenario.h"

#include <algorithm>

#include "models/chips/register_maps.h"
#include "sw/cursor/cursor.h"
#include "sw/drivers/card.h"
#include "sw/processes/process.h"
#include "tb/settings/text.h"

namespace macirq::tb {

Machine Scenario::hardware() const {
  Machine whole = machine;
  whole.cards.assign(cards.begin(), cards.end());
  whole.monitors.assign(monitors.begin(), monitors.end());
  return whole;
}

Time Scenario::by_via_clock(Time time) const {
  const __int128_t real = __int128_t{time.count()} * raw(stock_via_clock) / raw(machine.via_clock);
  return Time{static_cast<std::int64_t>(std::min<__int128_t>(real, Time{24h * 30}.count()))};
}

Time Scenario::tick_period() const {
  const Time stock = raster_512x342.frame_start(1);
  return machine.model->is_compact() || machine.model->has_rbv() ? stock : by_via_clock(stock);
}

Time Scenario::roughly(const Work& work) const {
  const Clock clock(machine.cpu_clock);
  const Clocks* clocks = std::get_if<Clocks>(&work);
  return clocks != nullptr ? clock.edge(std::min(*clocks, clock.nearest(24h)))
                           : std::min<Time>(std::get<Time>(work), 24h);
}

const VideoConfig* Scenario::screen_of(const VblLoad& task) const {
  for (const MonitorLoad& monitor : monitors) {
    if (monitor.slot == task.slot) return &monitor;
  }
  return task.slot ? &machine.video : nullptr;
}

std::vector<Source> Scenario::sources() const {
  const Model& model = *machine.model;
  const IrqLevels& irq = machine.irq;
  const Rhythm ticks{"tick", tick_period()};
  const auto frames = [&ticks](const VideoConfig* screen) {
    return screen != nullptr ? Rhythm{screen->name, screen->raster().frame_start(1)} : ticks;
  };
  std::vector<Source> all;
  const auto add = [&all](const std::string& name, Level level, std::optional<Time> deadline = {},
                          std::optional<Time> complete_by = {}) -> Source& {
    return all.emplace_back(Source{name, level, deadline, complete_by});
  };
  add("tick", irq.via1).rhythm = ticks;
  add("second", irq.via1).rhythm = {"second", 1s};
  const Rhythm main_frames = frames(model.is_compact() ? nullptr : &machine.video);
  if (!model.is_compact()) add(machine.video.name, irq.via2).rhythm = main_frames;
  add("mouse", model.has_adb() ? irq.via1 : irq.scc);
  if (machine.serial_baud > Hertz{})
    add("serial", irq.scc, serial.deadline).rhythm = {"serial",
                                                      Clock(machine.serial_baud).edge(10_clk)};
  if (sound_plays)
    add("sound", irq.via2, sound.deadline).rhythm = {
        "sound", Clock(asc::sample_rate).edge(Clocks{asc::fifo_size / 2})};
  if (defer_cursor)
    add(sw::deferred_name(std::string(sw::cursor_task_name)), Level::none).rhythm = main_frames;
  for (const MonitorLoad& monitor : monitors) add(monitor.name, irq.via2).rhythm = frames(&monitor);
  for (const CardLoad& card : cards) {
    std::optional<Rhythm> rhythm;
    if (card.period > Time{}) rhythm = {card.name, card.period, card.jitter};
    add(card.name, irq.via2, card.deadline, card.complete_by).rhythm = rhythm;
    all.back().defers = true;
    if (card.deferred) add(sw::deferred_name(card.name), Level::none).rhythm = rhythm;
  }
  for (const TimerLoad& timer : timers) {
    Source& source = add(timer.name, irq.via1, timer.deadline, timer.complete_by);
    if (timer.extended) source.rhythm = {timer.name, by_via_clock(timer.period), timer.jitter};
  }
  for (const VblLoad& task : vbls) {
    Rhythm rhythm = frames(screen_of(task));
    rhythm.period *= task.every;
    add(task.name, Level::none, task.deadline, task.complete_by).rhythm = rhythm;
  }
  for (const AppLoad& app : apps) {
    const auto wakes_it = [&app](const auto& load) { return load.wakes == app.name; };
    if (std::any_of(cards.begin(), cards.end(), wakes_it) ||
        std::any_of(timers.begin(), timers.end(), wakes_it) ||
        std::any_of(vbls.begin(), vbls.end(), wakes_it)) {
      add(sw::wake_name(app.name), Level::none, app.deadline);
    }
  }
  return all;
}

std::string Scenario::source_meant_by(const std::string& name) const {
  std::string meant = name;
  for (const std::string_view ending : {".deferred", ".wake"}) {
    if (ends_with(lower(name), ending))
      meant.replace(name.size() - ending.size(), ending.size(), ending);
  }
  for (const char* builtin :
       {"tick", "second", "video", "mouse", "serial", "sound", "cursor.deferred"}) {
    if (lower(name) == builtin) meant = builtin;
  }
  if (meant == name) return name;
  const std::vector<Source> all = sources();
  return std::any_of(all.begin(), all.end(),
                     [&name](const Source& source) { return source.name == name; })
             ? name
             : meant;
}

std::vector<std::string> Scenario::applications() const {
  std::vector<std::string> names;
  names.reserve(apps.size());
  for (const AppLoad& app : apps) names.push_back(app.name);
  for (const ProgramLoad& program : programs) {
    if (program.kind == ProgramLoad::Kind::application) names.push_back(program.name);
  }
  return names;
}

bool Scenario::occupies(Slot slot) const {
  const auto in_it = [slot](const auto& card) { return card.slot == slot; };
  return in_it(machine.video) || std::any_of(cards.begin(), cards.end(), in_it) ||
         std::any_of(monitors.begin(), monitors.end(), in_it);
}

void Scenario::remove_loads() {
  machine.mouse.moving = false;
  machine.mouse.start = machine.serial_start = tick_phase = {};
  machine.mouse.path.clear();
  machine.mouse.lateness.clear();
  machine.video.start = machine.second_start = sound_start = std::nullopt;
  first_ticks = 0;
  machine.serial_baud = {};
  serial = sound = {};
  sound_plays = false;
  cards.clear();
  vbls.clear();
  timers.clear();
  masks.clear();
  monitors.clear();
  apps.clear();
  programs.clear();
  budgets.clear();
  restart_at = shut_down_at = std::nullopt;
}

bool Scenario::is_prediction(Depth depth) const {
  const bool timed = machine.model->id == ModelId::macii && stock_figures && !machine.slow_clock &&
                     machine.video.hardware == VideoHardware::toby &&
                     (depth == Depth{1} || depth == Depth{8});
  return !timed;
}

}  // namespace macirq::tb
