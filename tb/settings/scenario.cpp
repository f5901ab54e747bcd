#include "tb/settings/scenario.h"

#include <algorithm>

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

std::vector<Source> Scenario::sources() const {
  const Model& model = *machine.model;
  const IrqLevels& irq = machine.irq;
  std::vector<Source> all;
  const auto add = [&all](const std::string& name, Level level, std::optional<Time> deadline = {}) {
    all.push_back({name, level, deadline});
  };
  add("tick", irq.via1);
  add("second", irq.via1);
  if (!model.is_compact()) add(machine.video.name, irq.via2);
  add("mouse", model.has_adb() ? irq.via1 : irq.scc);
  if (machine.serial_baud > Hertz{}) add("serial", irq.scc, serial.deadline);
  if (sound_plays) add("sound", irq.via2, sound.deadline);
  if (defer_cursor) add(sw::deferred_name(std::string(sw::cursor_task_name)), Level::none);
  for (const MonitorLoad& monitor : monitors) add(monitor.name, irq.via2);
  for (const CardLoad& card : cards) {
    add(card.name, irq.via2, card.deadline);
    if (card.deferred) add(sw::deferred_name(card.name), Level::none);
  }
  for (const TimerLoad& timer : timers) add(timer.name, irq.via1, timer.deadline);
  for (const VblLoad& task : vbls) add(task.name, Level::none, task.deadline);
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
