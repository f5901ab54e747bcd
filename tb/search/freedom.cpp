#include "tb/search/freedom.h"

#include <algorithm>

#include "hw/io/plus_keyboard.h"
#include "models/chips/hand.h"
#include "sw/processes/process.h"
#include "tb/bound/os_costs.h"
#include "tb/settings/sources.h"

namespace macirq::tb {
namespace {

Nanoseconds in_nanoseconds(Time time) { return std::chrono::round<Nanoseconds>(time); }

std::vector<Time> lateness_of(const Phase& phase) {
  return {phase.lateness.begin(), phase.lateness.end()};
}

}  // namespace

Freedom::Freedom(const Scenario& its_scenario, const std::vector<std::string>& found_later)
    : scenario(its_scenario), lean_(its_scenario) {
  lean_.settings.clear();
  lean_.paints_desktop = scenario.has_68k_code();  // which may look at it

  add_devices();
  add_loads();
  for (const Source& source : scenario.sources()) {
    if (source.rhythm) owners_.emplace(source.name, owners_.at(source.rhythm->clock));
  }
  for (const std::string& name : found_later) {
    if (owners_.count(name) == 0) add({name});
  }
}

std::size_t Freedom::add(Stream stream) {
  owners_[stream.name] = streams.size();
  streams.push_back(std::move(stream));
  return streams.size() - 1;
}

void Freedom::add_devices() {
  const Machine& machine = scenario.machine;
  timer_clock = add({timer_clock_name});
  const Nanoseconds tick_period = in_nanoseconds(scenario.tick_period());
  tick = add({"tick"});
  if (tick_period <= 100ms) {
    streams[tick] = {"tick",
                     [tick_period](Scenario& own, const Phase& phase) {
                       own.tick_phase = tick_period - phase.start;
                     },
                     tick_period,
                     {},
                     tick_period};
  }
  add({"second", [](Scenario& own, const Phase& phase) { own.machine.second_start = phase.start; },
       1s});
  constexpr std::int64_t frames_to_settle = 4;
  if (!machine.model->retrace_is_tick() && !machine.video.is_own()) {
    add({machine.video.name,
         [](Scenario& own, const Phase& phase) { own.machine.video.start = phase.start; },
         in_nanoseconds(machine.video.raster().frame_start(1)),
         {},
         {},
         frames_to_settle});
  }
  for (std::size_t n = 0; n < scenario.monitors.size(); ++n) {
    add({scenario.monitors[n].name,
         [n](Scenario& own, const Phase& phase) { own.monitors[n].start = phase.start; },
         in_nanoseconds(scenario.monitors[n].raster().frame_start(1)),
         {},
         {},
         frames_to_settle});
  }
  if (machine.mouse.moving) {
    const bool has_adb = machine.model->has_adb();
    const auto apply = [has_adb](Scenario& own, const Phase& phase) {
      own.machine.mouse.start = phase.start;
      if (has_adb) own.machine.mouse.lateness = lateness_of(phase);
    };
    mouse = add({"mouse",
                 apply,
                 in_nanoseconds(machine.mouse.poll),
                 has_adb ? in_nanoseconds(machine.mouse.jitter()) : 0ns,
                 {},
                 60ms / machine.mouse.poll + 1});
  }
  if (scenario.has_keyboard_at_work()) {
    // On ADB its keys wait for a poll, so the polls move with it unless the mouse has them.
    const bool has_polls = machine.model->has_adb() && !machine.mouse.moving;
    const auto apply = [has_polls](Scenario& own, const Phase& phase) {
      own.machine.keyboard.start = phase.start;
      if (has_polls) own.machine.mouse.start = phase.start;
    };
    const std::size_t keyboard =
        add({machine.keyboard.name, apply,
             in_nanoseconds(machine.keyboard.typing ? machine.keyboard.period
                                                    : hw::PlusKeyboard::patience)});
    if (has_polls) owners_["mouse"] = keyboard;
  }
  for (const RunningDevice& one : running_devices(scenario)) {
    const auto apply = [one](Scenario& own, const Phase& phase) {
      own.devices.at(one.name).start = phase.start;
    };
    add({one.name, apply, in_nanoseconds(one.period())});
  }
}

// What the user's C++ adds is not in a scenario's file, so a witness could not move it.
void Freedom::add_loads() {
  const auto also_wakes = [this](const auto& load, std::size_t stream) {
    if (load.wakes) owners_.emplace(sw::wake_name(*load.wakes), stream);
  };
  for (std::size_t n = 0; n < scenario.cards.size(); ++n) {
    const CardLoad& card = scenario.cards[n];
    Stream stream{card.name};
    if (card.is_general()) {
      stream.apply = [n](Scenario& own, const Phase& phase) {
        own.cards[n].start = phase.start;
        own.cards[n].lateness = lateness_of(phase);
        own.cards[n].replay_from = phase.replay_from;
      };
      if (!card.replay) stream.period = in_nanoseconds(card.period);
      stream.jitter = in_nanoseconds(card.jitter);
      stream.capture = card.replay;
    }
    also_wakes(card, owners_[sw::deferred_name(card.name)] = add(stream));
  }
  for (std::size_t n = 0; n < scenario.timers.size(); ++n) {
    const TimerLoad& timer = scenario.timers[n];
    const auto apply = [n](Scenario& own, const Phase& phase) {
      own.timers[n].start = phase.start;
      own.timers[n].lateness = lateness_of(phase);
    };
    // A later start would make the alarm ring for nothing, which the timer as given may never do.
    const Nanoseconds latest =
        std::max<Nanoseconds>(in_nanoseconds(timer.period), 83ms - in_nanoseconds(timer.jitter));
    also_wakes(timer, add(timer.code ? Stream{timer.name}
                                     : Stream{timer.name, apply, in_nanoseconds(timer.period),
                                              in_nanoseconds(timer.jitter), latest}));
  }
  for (const VblLoad& task : scenario.vbls) {
    const VideoConfig* screen = scenario.screen_of(task);
    const CardLoad* card = scenario.card_of(task);
    also_wakes(task, card != nullptr     ? owners_.at(card->name)
                     : screen != nullptr ? owners_.at(screen->name)
                                         : tick);
  }
  for (std::size_t n = 0; n < scenario.masks.size(); ++n) {
    const MaskLoad& mask = scenario.masks[n];
    const auto apply = [n](Scenario& own, const Phase& phase) {
      own.masks[n].start = phase.start;
      own.masks[n].lateness = lateness_of(phase);
    };
    add({mask.name, apply, mask.period ? std::optional(in_nanoseconds(*mask.period)) : std::nullopt,
         in_nanoseconds(mask.jitter)});
  }
  if (scenario.apps.empty()) return;
  applications =
      add({"Process Manager", [](Scenario& own, const Phase& phase) {
             for (AppLoad& app : own.apps) {
               app.launch += phase.start;
               if (app.quit) *app.quit += phase.start;
             }
             // Their timers count from when they are installed, and are to stay where they are.
             for (TimerLoad& timer : own.timers) {
               if (timer.app && timer.start && phase.start > 0ns)
                 timer.start =
                     (*timer.start + timer.period - phase.start % timer.period) % timer.period;
             }
           }});
}

std::optional<std::size_t> Freedom::stream_of(const std::string& name) const {
  const auto owner = owners_.find(name);
  return owner != owners_.end() ? std::optional(owner->second) : std::nullopt;
}

Scenario Freedom::applied(const Phasing& phasing, Scenario phased) const {
  if (phasing.duration > 0ns) phased.duration = phasing.duration;
  if (phasing.phases.empty()) return phased;
  for (std::size_t n = 0; n < streams.size(); ++n) {
    if (streams[n].apply) streams[n].apply(phased, phasing.phases[n]);
  }
  phased.machine.mouse.path.clear();
  for (const std::uint32_t step : phasing.path)
    phased.machine.mouse.path.push_back(from_bits<Point>(step));
  phased.first_ticks = phasing.ticks;
  phased.machine.seed = phasing.seed;
  return phased;
}

Phase Freedom::aimed(std::size_t number, Nanoseconds at, std::int64_t before) const {
  const Stream& stream = streams[number];
  if (!stream.period) before = 0;
  Phase phase{at - stream.jitter - stream.period.value_or(0ns) * before};
  if (stream.jitter > 0ns) {
    phase.lateness.assign(static_cast<std::size_t>(before) + 1, stream.jitter);
    phase.lateness.push_back(0ns);
  }
  if (stream.capture) phase.replay_from = stream.capture->front();
  settle(number, phase);
  return phase;
}

// Whole periods are added or dropped at the beginning, and the other requests stay where they are.
void Freedom::settle(std::size_t number, Phase& phase) const {
  const Stream& stream = streams[number];
  std::vector<Nanoseconds>& lateness = phase.lateness;
  if (stream.period && phase.start < 0ns) {
    const std::int64_t dropped = (*stream.period - 1ns - phase.start) / *stream.period;
    phase.start += *stream.period * dropped;
    if (!lateness.empty())
      lateness.erase(
          lateness.begin(),
          lateness.begin() + std::min(dropped, static_cast<std::int64_t>(lateness.size()) - 1));
  }
  if (stream.period && stream.latest && phase.start > *stream.latest) {
    const std::int64_t added =
        (phase.start - *stream.latest + *stream.period - 1ns) / *stream.period;
    phase.start -= *stream.period * added;
    if (!lateness.empty())
      lateness.insert(lateness.begin(), static_cast<std::size_t>(added), lateness.front());
  }
  if (stream.capture && phase.start < 0ns)
    phase.replay_from = std::min(phase.replay_from - phase.start, stream.capture->back());
  phase.start = std::max(phase.start, 0ns);
}

Nanoseconds Freedom::shift(Phasing& phasing, std::size_t stream, Nanoseconds by) const {
  if (!streams[stream].apply) {
    shift_all(phasing, -by);
    return -by;
  }
  phasing.phases[stream].start += by;
  settle(stream, phasing.phases[stream]);
  return 0ns;
}

void Freedom::shift_all(Phasing& phasing, Nanoseconds by) const {
  for (std::size_t n = 0; n < streams.size(); ++n) {
    if (streams[n].apply) shift(phasing, n, by);
  }
  phasing.duration = std::max<Nanoseconds>(phasing.duration + by, 1ms);
}

// On the Plus each pixel is an interrupt, and the cursor costs the same everywhere.
std::vector<std::uint32_t> Freedom::path_to(int offset) const {
  constexpr int most = Hand::top_speed;
  if (!mouse) return {};
  if (!scenario.machine.model->has_adb()) return {to_bits(Point::at(most, most))};
  std::vector<std::uint32_t> path;
  for (int step = 0; offset != 0; offset -= step)
    path.push_back(to_bits(Point::at(step = std::clamp(offset, -most, most), 0)));
  path.push_back(to_bits(Point::at(0, 1)));
  return path;
}

}  // namespace macirq::tb
