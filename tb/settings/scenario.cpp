#include "tb/settings/scenario.h"

#include <algorithm>

#include "sw/cursor/cursor.h"
#include "sw/drivers/card.h"
#include "sw/processes/process.h"
#include "tb/settings/sources.h"
#include "tb/text/text.h"

namespace macirq::tb {

Scenario::Scenario(const Model& model) : machine(model), devices(idle_devices()) {}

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
  return machine.model->second_via == SecondVia::via ? by_via_clock(stock) : stock;
}

bool Scenario::has_keyboard_at_work() const {
  return machine.keyboard.typing || !machine.model->has_adb();
}

Time Scenario::roughly(const Work& work) const {
  const Clock clock(machine.cpu_clock);
  const Clocks* clocks = std::get_if<Clocks>(&work);
  return clocks != nullptr ? clock.edge(std::min(*clocks, clock.nearest(24h)))
                           : std::min<Time>(std::get<Time>(work), 24h);
}

const CardLoad* Scenario::card_of(const VblLoad& task) const {
  for (const CardLoad& card : cards) {
    if (card.slot == task.slot) return &card;
  }
  return nullptr;
}

bool Scenario::has_68k_code() const {
  const auto has_some = [this](const CardLoad& card) {
    return is_surveyed ? card.survey.has_code : card.may_have_rom();
  };
  return !programs.empty() || std::any_of(cards.begin(), cards.end(), has_some);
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
  for (const SystemSource& source : system_sources()) {
    const std::optional<IrqLine> line = source.line(model);
    if (!line || source.device || (source.name == "video" && machine.video.is_own())) continue;
    add(source.name, irq.of(line->chip));
    if (source.period) all.back().rhythm = {source.name, source.period(*this)};
  }
  if (has_keyboard_at_work()) add(machine.keyboard.name, irq.via1);
  for (const RunningDevice& one : running_devices(*this))
    add(one.name, irq.of(one.line.chip), one.load.deadline).rhythm = {one.name, one.period()};
  const Rhythm main_frames = frames(model.retrace_is_tick() ? nullptr : &machine.video);
  if (defer_cursor)
    add(sw::deferred_name(std::string(sw::cursor_task_name)), Level::none).rhythm = main_frames;
  for (const MonitorLoad& monitor : monitors) add(monitor.name, irq.via2).rhythm = frames(&monitor);
  for (const CardLoad& card : cards) {
    std::optional<Rhythm> rhythm;
    if (card.is_screen) rhythm = main_frames;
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
    std::optional<Rhythm> rhythm = frames(screen_of(task));
    if (const CardLoad* card = card_of(task)) {
      const auto is_it = [card](const Source& source) { return source.name == card->name; };
      rhythm = std::find_if(all.begin(), all.end(), is_it)->rhythm;
    }
    if (rhythm) rhythm->period *= task.every;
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
  if (system_source_named(lower(name)) != nullptr || lower(name) == "cursor.deferred")
    meant = lower(name);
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

bool Scenario::can_interrupt(Slot slot) const {
  return std::count(unheard_slots.begin(), unheard_slots.end(), slot) == 0;
}

void Scenario::fit(const CardLoad& card, const Scenario& whole, bool as_screen) {
  cards = {card};
  for (const ProgramLoad& program : whole.programs) {
    if (program.name == card.program) programs = {program};
  }
  VideoConfig& video = machine.video;
  if (card.is_screen && as_screen) {
    video = whole.machine.video;
    return;
  }
  cards.front().is_screen = false;
  for (const Slot slot : machine.model->slots) {
    if (video.slot == card.slot && can_interrupt(slot)) video.slot = slot;
  }
}

void Scenario::restate(const std::string& key, const Echo& value, const std::string& why) {
  for (Setting& setting : settings) {
    if (setting.key == key) setting = {key, value, Origin::derived, why};
  }
}

void Scenario::remove_loads() {
  if (VideoConfig& video = machine.video; video.is_own())
    static_cast<ScreenMode&>(video) = {"video", VideoHardware::toby, video.slot, Depth{8}};
  machine.mouse.moving = false;
  machine.mouse.start = tick_phase = {};
  machine.keyboard.typing = false;
  machine.keyboard.start = {};
  machine.mouse.path.clear();
  machine.mouse.lateness.clear();
  machine.video.start = machine.second_start = std::nullopt;
  first_ticks = 0;
  devices = idle_devices();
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
