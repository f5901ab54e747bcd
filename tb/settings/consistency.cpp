#include "tb/settings/consistency.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tb/settings/own_screen.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

bool is_users_choice(const Scenario& scenario, const std::string& key) {
  return std::any_of(scenario.settings.begin(), scenario.settings.end(),
                     [&](const Setting& setting) {
                       return setting.key == key && setting.origin == Origin::chosen;
                     });
}

void check_video(const Scenario& scenario, const PlaceOf& place_of) {
  const VideoConfig& video = scenario.machine.video;
  const std::optional<Slot> own_slot = scenario.machine.model->video_slot;
  if (!is_card(video.hardware) && own_slot && video.slot != *own_slot) {
    throw InputError(place_of({"video.slot"}),
                     "video.slot: built-in video cannot move; choose a video.card");
  }
  if (video.hardware == VideoHardware::rbv && is_users_choice(scenario, "video.wait_states")) {
    throw InputError(place_of({"video.wait_states"}),
                     "video.wait_states: this frame buffer is in RAM, so set ram.wait_states");
  }
  // A ROM's depths are known only once its PrimaryInit has run.
  const auto may_tell = [](const CardLoad& card) { return card.is_screen && card.may_have_rom(); };
  if (std::none_of(scenario.cards.begin(), scenario.cards.end(), may_tell))
    require_depth(video, place_of({"video.card", "video.depth"}));
}

std::string slots_of(const Model& model) {
  if (model.slots.empty()) return fmt::format("the {} has no slots", model.name);
  return fmt::format("the {}'s slots are {} to {}", model.name, to_string(model.slots.front()),
                     to_string(model.slots.back()));
}

void check_slots(const Scenario& scenario, const PlaceOf& place_of) {
  struct Occupant {
    std::string key;
    std::string what;
  };
  const Model& model = *scenario.machine.model;
  std::map<Slot, Occupant> occupants;
  const auto occupy = [&](Slot slot, const Occupant& occupant) {
    if (!model.has(slot)) {
      throw InputError(place_of({occupant.key}),
                       fmt::format("{} cannot have slot {}: {}", occupant.what, to_string(slot),
                                   slots_of(model)));
    }
    const auto [held, free] = occupants.emplace(slot, occupant);
    if (free) return;
    throw InputError(place_of({held->second.key, occupant.key}),
                     fmt::format("slot {} is occupied by {}, so {} cannot have it", to_string(slot),
                                 held->second.what, occupant.what));
  };
  const VideoConfig& video = scenario.machine.video;
  std::set<Slot> screens;
  if (!model.retrace_is_tick()) screens.insert(video.slot);
  if (is_card(video.hardware) && !video.is_own())
    occupy(video.slot, {"video.slot", "the video card"});
  for (const MonitorLoad& monitor : scenario.monitors) {
    occupy(monitor.slot,
           {"monitor." + monitor.name + ".slot", "monitor " + in_quotes(monitor.name)});
    screens.insert(monitor.slot);
  }
  for (const CardLoad& card : scenario.cards) {
    occupy(card.slot, {"card." + card.name + ".slot", "card " + in_quotes(card.name)});
    screens.insert(card.slot);
  }

  for (const VblLoad& task : scenario.vbls) {
    if (!task.slot || screens.count(*task.slot) > 0) continue;
    throw InputError(
        place_of({"video.slot", "vbl." + task.name + ".slot"}),
        fmt::format("slot {} has no video card nor any other, so task {} would never run",
                    to_string(*task.slot), in_quotes(task.name)));
  }
}

void check_system(const Scenario& scenario, const PlaceOf& place_of) {
  const Machine& machine = scenario.machine;
  if (scenario.defer_cursor && !has_deferred_tasks(*machine.model, scenario.os_version)) {
    throw InputError(place_of({"os.version", "cursor.deferred"}),
                     fmt::format("cursor.deferred: the {} has no Deferred Task Manager before 7.0",
                                 machine.model->name));
  }
  if (machine.slow_clock > machine.cpu_clock) {
    throw InputError(place_of({"cpu.clock", "cpu.slow_clock"}),
                     "cpu.slow_clock is above cpu.clock");
  }
  if (raw(machine.ram_size) % 1024 != 0) {
    throw InputError(place_of({"ram.size"}), "ram.size must be a whole number of KB");
  }
}

void check_rtl(const RtlSource& source, const std::string& key, const PlaceOf& place_of) {
  if (source.is_set() || !source.has_options()) return;
  throw InputError(place_of({key + "_top", key + "_include", key + "_parameters", key + "_defines",
                             key + "_ports"}),
                   "this would do nothing, as " + key + " is not set");
}

void check_card(const CardLoad& card, const PlaceOf& place_of) {
  const std::string prefix = "card." + card.name + ".";
  const auto refuse_if = [&](bool wrong, const char* key, const std::string& why) {
    if (wrong)
      throw InputError(place_of({prefix + "name", prefix + key}),
                       "card " + in_quotes(card.name) + " " + why);
  };
  check_rtl(card.rtl, prefix + "rtl", place_of);
  const auto refuse_idle = [&](const std::string& why,
                               std::initializer_list<std::pair<const char*, bool>> keys) {
    for (const auto& [key, is_given] : keys)
      refuse_if(is_given, key, fmt::format("{}, so '{}' would do nothing", why, key));
  };
  if (card.burst == 1) refuse_idle("has no 'burst'", {{"burst_gap", card.burst_gap != Time{}}});
  if (card.dma == Bytes{}) refuse_idle("has no 'dma'", {{"dma_lock", card.dma_lock != 1}});
  if (!card.is_general() && !card.rtl.builtin)
    refuse_idle("is a bus master only if its own design is", {{"dma", card.dma != Bytes{}}});
  if (!card.replay) {
    refuse_idle("has no 'replay'", {{"replay_from", card.replay_from != Time{}},
                                    {"replay_unit", card.capture_hints.unit.has_value()},
                                    {"replay_column", card.capture_hints.column.has_value()}});
  }
  if (card.is_general() && card.replay) {
    refuse_if(
        card.replay_from > card.replay->back(), "replay_from",
        "has its last request at " + format_time(card.replay->back()) + ", before 'replay_from'");
    return refuse_idle("replays a capture", {{"period", card.period != Time{}},
                                             {"jitter", card.jitter != Time{}},
                                             {"burst", card.burst != 1}});
  }
  if (card.is_general()) {
    if (card.period == Time{} && card.rom && !card.is_screen) return;  // it never asks
    refuse_if(card.period == Time{}, "name", "needs a 'period', or 'rtl' or 'replay'");
    refuse_if(card.period < 1us * card.burst, "burst", "would ask over a million times a second");
    return refuse_if(
        card.burst > 1 && card.burst_gap > (card.period - card.jitter) / (card.burst - 1),
        "burst_gap", "has a burst that, with its jitter, is longer than its period");
  }
  refuse_idle("times its own requests", {{"start", card.start != Time{}},
                                         {"jitter", card.jitter != Time{}},
                                         {"burst", card.burst != 1},
                                         {"queue", card.queue != 1},
                                         {"replay", card.replay != nullptr}});
  if (card.custom != nullptr) {
    refuse_if(card.rtl.is_set(), "rtl", "has a model in C++, and cannot have RTL too");
    refuse_if(card.asking || !card.clear.empty(), card.asking ? "asking" : "clear",
              "has its handler in C++");
    return;
  }
  refuse_if(card.wait_states != Clocks{}, "wait_states", "makes its own wait states, in its RTL");
}

void check_encoder(const Scenario& scenario, const PlaceOf& place_of) {
  check_rtl(scenario.rtl_encoder, "rtl.encoder", place_of);
  if (scenario.rtl_encoder.files.empty()) return;
  for (const std::string key : {"irq.via1", "irq.via2", "irq.scc", "irq.nmi"}) {
    if (!is_users_choice(scenario, key) || (key == "irq.nmi" && !scenario.machine.has_switch()))
      continue;
    throw InputError(place_of({"rtl.encoder", key}),
                     key + " would do nothing: your own encoder decides the levels");
  }
}

// A period must be one that PrimeTime can be given.
void check_timers(const Scenario& scenario, const PlaceOf& place_of) {
  for (const TimerLoad& timer : scenario.timers) {
    const auto refuse = [&](const std::string& key, const std::string& why) {
      return InputError(place_of({"os.version", "timer." + timer.name + "." + key}),
                        "timer " + in_quotes(timer.name) + ": " + why);
    };
    if (timer.extended && scenario.os_version < OsVersion::v7_0) {
      throw refuse("extended", "the extended Time Manager needs os.version 7.0");
    }
    if (scenario.os_version < OsVersion::v6_0_3 && timer.jitter % 1ms != Time{})
      throw refuse("jitter", "the Time Manager of 6.0 takes only whole milliseconds");
    if (timer.period % 1ms == Time{}) continue;
    if (scenario.os_version < OsVersion::v6_0_3) {
      throw refuse("period", "the Time Manager of 6.0 takes only whole milliseconds");
    }
    if (timer.period % 1us != Time{} || timer.period > Microseconds{INT32_MAX}) {
      throw refuse("period",
                   "the period must be whole microseconds, or above 35 minutes whole milliseconds");
    }
  }
}

void check_apps(const Scenario& scenario, const PlaceOf& place_of) {
  std::vector<std::string> names;
  for (const AppLoad& app : scenario.apps) {
    const Place place = place_of({"app." + app.name + ".name", "app." + app.name + ".quit"});
    if (app.quit && *app.quit < app.launch)
      throw InputError(place, "app " + in_quotes(app.name) + " would quit before its launch");
    if (app.name.size() > 63) throw InputError(place, "an application's name has at most 63 bytes");
    names.push_back(app.name);
  }
  const auto require_app = [&](const std::string& key, const std::optional<std::string>& name) {
    if (name && std::find(names.begin(), names.end(), *name) == names.end()) {
      throw InputError(place_of({key}), "the scenario has no app named " + in_quotes(*name) +
                                            suggestion(*name, names));
    }
    if (name && ends_with(key, ".wakes") && scenario.os_version < OsVersion::v7_0) {
      throw InputError(place_of({key, "os.version"}),
                       "'wakes' needs the WakeUpProcess of os.version 7.0");
    }
  };
  for (const CardLoad& card : scenario.cards)
    require_app("card." + card.name + ".wakes", card.wakes);
  for (const TimerLoad& timer : scenario.timers) {
    require_app("timer." + timer.name + ".app", timer.app);
    require_app("timer." + timer.name + ".wakes", timer.wakes);
  }
  for (const VblLoad& task : scenario.vbls) {
    require_app("vbl." + task.name + ".app", task.app);
    require_app("vbl." + task.name + ".wakes", task.wakes);
    if (!task.persistent || (task.app && !task.slot)) continue;
    throw InputError(place_of({"vbl." + task.name + ".persistent"}),
                     "'persistent' is for a system VBL task with an 'app': any other always runs");
  }
}

void check_budgets(const Scenario& scenario, const PlaceOf& place_of) {
  for (const Budget& budget : scenario.budgets) {
    const Place place = place_of({"budget." + budget.name + ".source"});
    require_source(scenario, budget.name, place);
    if (!budget.max && !budget.p99 && !budget.lost && !budget.response && !budget.late) {
      throw InputError(
          place, "this [[budget]] needs a 'max', a 'p99', a 'response', a 'lost' or a 'late'");
    }
    if (!budget.late) continue;
    const std::vector<Source> sources = scenario.sources();
    const auto can_be_late = [&budget](const Source& source) {
      return source.name == budget.name && (source.deadline || source.complete_by);
    };
    if (std::none_of(sources.begin(), sources.end(), can_be_late)) {
      throw InputError(place_of({"budget." + budget.name + ".late"}),
                       "'late' would do nothing, as " + in_quotes(budget.name) +
                           " has no 'deadline' and no 'complete_by'");
    }
  }
}

void check_times(const Scenario& scenario, const PlaceOf& place_of) {
  const auto is_within = [](const std::vector<Time>& lateness, Time jitter) {
    return std::all_of(lateness.begin(), lateness.end(),
                       [jitter](Time late) { return late <= jitter; });
  };
  const auto check_jitter = [&](const std::string& list, const auto& load,
                                std::optional<Time> period) {
    const std::string prefix = list + "." + load.name;
    const std::string whose = list + " " + in_quotes(load.name);
    if (period && load.jitter > *period) {
      throw InputError(place_of({prefix + ".period", prefix + ".jitter"}),
                       "the jitter of " + whose + " is longer than its period");
    }
    if (is_within(load.lateness, load.jitter)) return;
    throw InputError(place_of({prefix + ".jitter", prefix + ".lateness"}),
                     "a lateness of " + whose + " is longer than its jitter");
  };
  for (const CardLoad& card : scenario.cards) check_jitter("card", card, card.period);
  for (const TimerLoad& timer : scenario.timers) check_jitter("timer", timer, timer.period);
  for (const MaskLoad& mask : scenario.masks) check_jitter("mask", mask, mask.period);
  if (const MouseConfig& mouse = scenario.machine.mouse;
      !is_within(mouse.lateness, mouse.jitter())) {
    throw InputError(place_of({"mouse.poll", "mouse.lateness"}),
                     "mouse.lateness: a poll is at most " + format_time(mouse.jitter()) + " late");
  }
  for (const VblLoad& task : scenario.vbls) {
    if (task.phase < task.every) continue;
    const std::string prefix = "vbl." + task.name;
    throw InputError(
        place_of({prefix + ".every", prefix + ".phase"}),
        "the phase of task " + in_quotes(task.name) + " must be less than its 'every'");
  }
}

}  // namespace

void require_source(const Scenario& scenario, const std::string& name, const Place& place) {
  const auto has_rom = [](const CardLoad& card) {
    return card.rom != nullptr || (card.may_have_rom() && card.clear.empty());
  };
  if (!scenario.programs.empty() ||
      std::any_of(scenario.cards.begin(), scenario.cards.end(), has_rom))
    return;
  std::vector<std::string> names;
  for (const Source& source : scenario.sources()) names.push_back(source.name);
  if (std::find(names.begin(), names.end(), name) != names.end()) return;
  throw InputError(place,
                   "the scenario has no source named " + in_quotes(name) + suggestion(name, names));
}

void check_consistency(const Scenario& scenario, const PlaceOf& place_of) {
  check_video(scenario, place_of);
  check_slots(scenario, place_of);
  for (const CardLoad& card : scenario.cards) check_card(card, place_of);
  check_times(scenario, place_of);
  check_system(scenario, place_of);
  check_encoder(scenario, place_of);
  check_rtl(scenario.rtl_via1, "rtl.via1", place_of);
  check_rtl(scenario.rtl_via2, "rtl.via2", place_of);
  check_rtl(scenario.rtl_rbv, "rtl.rbv", place_of);
  check_timers(scenario, place_of);
  check_apps(scenario, place_of);
  check_budgets(scenario, place_of);
}

}  // namespace macirq::tb
