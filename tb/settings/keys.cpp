#include "tb/settings/keys.h"

#include "tb/settings/card_driver.h"
#include "tb/settings/formats.h"
#include "tb/settings/own_screen.h"
#include "tb/settings/ram_banks.h"
#include "tb/settings/sources.h"
#include "tb/settings/timing_keys.h"

namespace macirq::tb {
namespace {

Format<Level> level() { return whole<Level>(1, 7); }
Format<Clocks> wait_states() { return whole<Clocks>(0, 1000); }

// With no encoder, the switch has the level that it is wired to.
Format<Level> switch_level(const Model& model) {
  const auto parse = [&model](const std::string& text) {
    if (lower(text) == "none") return Level::none;
    const Level chosen = level().parse(text);
    if (model.has_encoder() || chosen == model.levels.nmi) return chosen;
    throw BadValue("the " + std::string(model.name) +
                   " has no encoder, so it can only be \"none\"");
  };
  return {parse, [](Level set) {
            return set == Level::none ? Echo{std::string("none")} : Echo{std::int64_t{raw(set)}};
          }};
}

Format<Hertz> cpu_clock() { return frequency(100'000, 1'000'000'000); }

Format<std::string> sentence() {
  const auto parse = [](const std::string& text) {
    if (trimmed(text).empty()) throw BadValue("it may not be empty");
    return text;
  };
  return {parse, [](const std::string& text) { return Echo{text}; }};
}

Format<Raster> monitor_size() {
  return choice<Raster>({{"512x384", raster_512x384},
                         {"640x480", raster_640x480},
                         {"640x870", raster_640x870},
                         {"832x624", raster_832x624}});
}

Format<Addressing> addressing(const Model& model) {
  const auto parse = [&model](const std::string& text) {
    const Addressing mode =
        choice<Addressing>({{"24", Addressing::bits24}, {"32", Addressing::bits32}}).parse(text);
    if (mode == Addressing::bits24 || model.has_32_bit_mode()) return mode;
    throw BadValue("the " + std::string(model.name) + " has only 24 address lines");
  };
  return {parse,
          [](Addressing mode) { return Echo{std::int64_t{mode == Addressing::bits24 ? 24 : 32}}; }};
}

Format<OsVersion> os_version() {
  return choice<OsVersion>({{"6.0", OsVersion::v6_0},
                            {"6.0.3", OsVersion::v6_0_3},
                            {"7.0", OsVersion::v7_0},
                            {"6", OsVersion::v6_0},
                            {"7", OsVersion::v7_0}});
}

Key needing(std::string_view part, bool present, Key of_part) {
  if (!present) of_part.missing_part = part;
  return of_part;
}

Format<Hertz> on_or_off(Hertz rate) {
  return {[rate](const std::string& text) { return flag().parse(text) ? rate : Hertz{}; },
          [](Hertz set) { return Echo{set > Hertz{}}; }};
}

std::vector<Key> keys_of(const std::string& name, const Device& device, DeviceLoad& load) {
  return {
      key(name + "." + device.on_key, load.rate,
          device.fixed_rate ? on_or_off(*device.fixed_rate) : whole<Hertz>(0, 10'000'000)),
      key(name + ".start", load.start, time_span()),
      key(name + ".work", load.work, work()),
      key(name + ".deadline", load.deadline, time_span()),
  };
}

}  // namespace

std::vector<Key> keys_of(Scenario& scenario) {
  Machine& machine = scenario.machine;
  const Model& model = *machine.model;
  const auto of_encoder = [&model](Key one) {
    return needing("encoder", model.has_encoder(), std::move(one));
  };
  const auto of_slots = [&model](Key one) {
    return needing("slots", model.has_slots(), std::move(one));
  };
  std::vector<Key> keys = {
      key("duration", scenario.duration, time_span(1us)),
      key("seed", machine.seed, whole<Seed>(0, 0xFFFF'FFFF)),
      key("sim.lockstep", machine.lockstep, flag()),
      key("os.version", scenario.os_version, os_version()),
      key("os.addressing", scenario.addressing, addressing(model)),
      key("os.restart", scenario.restart_at, time_span()),
      key("os.shut_down", scenario.shut_down_at, time_span()),
      key("os.ticks", scenario.first_ticks, whole<std::uint32_t>(0, UINT32_MAX)),
      key("tick.phase", scenario.tick_phase, time_span({}, 100ms)),
      key("second.start", machine.second_start, time_span()),
      key("cpu.clock", machine.cpu_clock, cpu_clock()),
      key("cpu.slow_clock", machine.slow_clock, cpu_clock()),
      key("ram.size", machine.ram_size,
          bounded(parse_size, format_size, model.smallest_ram, model.largest_ram)),
      needing("banks of RAM", model.has_ram_banks, ram_banks_key(machine.ram_banks)),
      key("ram.wait_states", machine.ram_wait_states, wait_states()),
      key("rom.wait_states", machine.rom_wait_states, wait_states()),
      key("bus.timeout", machine.bus_timeout, time_span(1us, 1s)),
      key("via.clock", machine.via_clock, frequency(10'000, 100'000'000)),
      needing("glue that shortens a VIA cycle", !model.has_e_clock(),
              key("via.access", machine.via_access, time_span({}, 100us))),
      key("via.early_bits", machine.takes_early_bits, flag()),
      key("scc.recovery", machine.scc_recovery, time_span({}, 100us)),
      of_encoder(key("irq.via1", machine.irq.via1, level())),
      of_encoder(key("irq.via2", machine.irq.via2, level())),
      of_encoder(key("irq.scc", machine.irq.scc, level())),
      key("irq.nmi", machine.irq.nmi, switch_level(model)),
      of_slots(key("nubus.clock", machine.nubus_clock, frequency(100'000, 1'000'000'000))),
      of_slots(key("nubus.bridge", machine.nubus_bridge, wait_states())),
      of_slots(key("nubus.handover", machine.nubus_handover, wait_states())),
      video_card_key(machine),
      of_slots(key("video.slot", machine.video.slot, slot())),
      key("video.depth", machine.video.depth, whole<Depth>(1, 255)),
      of_slots(key("video.wait_states", machine.video.wait_states, wait_states())),
      needing("video with a clock of its own", !model.retrace_is_tick(),
              key("video.start", machine.video.start, time_span())),
      key("mouse.moving", machine.mouse.moving, flag()),
      key("mouse.poll", machine.mouse.poll, period_or_rate(1ns, 100us, 1s)),
      key("mouse.start", machine.mouse.start, time_span()),
      path_key("mouse.path", machine.mouse.path),
      needing("ADB", model.has_adb(), lateness_key("mouse.lateness", machine.mouse.lateness)),
      needing("ADB", model.has_adb(),
              key("mouse.byte_time", machine.mouse.byte_time, time_span(1us, 10ms))),
      key("keyboard.typing", machine.keyboard.typing, flag()),
      key("keyboard.period", machine.keyboard.period, period_or_rate(1ns, 10ms, 60s)),
      key("keyboard.start", machine.keyboard.start, time_span()),
      key("cursor.deferred", scenario.defer_cursor, flag()),
  };
  for (const SystemSource& source : system_sources()) {
    if (!source.device) continue;
    for (Key& of_device : keys_of(source.name, *source.device, scenario.devices.at(source.name)))
      keys.push_back(
          needing(source.device->part, source.line(model).has_value(), std::move(of_device)));
  }
  const auto add_rtl = [&keys](RtlSource& source, const char* name, bool present,
                               const char* part = "VIA2") {
    for (Key& of_rtl : keys_of(source, name))
      keys.push_back(needing(part, present, std::move(of_rtl)));
  };
  add_rtl(scenario.rtl_encoder, "rtl.encoder", true);
  add_rtl(scenario.rtl_via1, "rtl.via1", true);
  add_rtl(scenario.rtl_via2, "rtl.via2", model.second_via == SecondVia::via);
  add_rtl(scenario.rtl_rbv, "rtl.rbv", model.has_rbv(), "RBV");
  for (std::size_t n = 0; n < sw::rule_names.size(); ++n) {
    keys.push_back(key("rules." + std::string(sw::rule_names[n]), scenario.rules[n], flag()));
  }
  keys.push_back(key("cost.scale", scenario.cost_scale,
                     bounded(parse_factor, format_factor, Factor{0}, Factor{100'000})));
  for (const CostEntry& entry : cost_entries()) {
    const bool is_for_colour = entry.cost == Cost::cursor_setup ||
                               entry.cost == Cost::cursor_combine ||
                               entry.cost == Cost::cursor_expand;
    keys.push_back(needing("Color QuickDraw", !is_for_colour || model.rom.has_color_quickdraw,
                           key("cost." + std::string(entry.name), machine.costs[entry.cost],
                               whole<Clocks>(is_step(entry.cost) ? 1 : 0, 1'000'000))));
  }
  return keys;
}

std::vector<Key> keys_of(CardLoad& card) {
  std::vector<Key> keys = {
      required(key("name", card.name, label())),
      key("slot", card.slot, slot()),
      key("period", card.period,
          {period_or_rate().parse,
           [](Time span) { return span == Time{} ? Echo{} : Echo{format_time(span)}; }}),
      key("start", card.start, time_span()),
      key("jitter", card.jitter, time_span()),
      lateness_key("lateness", card.lateness),
      key("burst", card.burst, whole<std::int64_t>(1, 4096)),
      key("burst_gap", card.burst_gap, time_span()),
      key("queue", card.queue, whole<std::int64_t>(1, 4096)),
      key("wait_states", card.wait_states, wait_states()),
      key("dma", card.dma, bounded(parse_size, format_size, Bytes{}, Bytes{256 << 10})),
      key("dma_lock", card.dma_lock, whole<std::uint32_t>(1, 255)),
      key("priority", card.priority, whole<std::uint8_t>(0, 255)),
      key("handler", card.handler, work()),
      key("deferred", card.deferred, work()),
      key("deadline", card.deadline, time_span()),
      key("complete_by", card.complete_by, time_span()),
      key("wakes", card.wakes, label()),
      key("program", card.program, label()),
  };
  for (const std::vector<Key>& more : {replay_keys_of(card), keys_of(card.rtl, "rtl"),
                                       driver_keys_of(card), screen_keys_of(card)}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  return keys;
}

std::vector<Key> keys_of(VblLoad& task) {
  return {
      required(key("name", task.name, label())),
      key("slot", task.slot, slot()),
      key("every", task.every, whole<std::int16_t>(1, 16383)),
      key("phase", task.phase, whole<std::int16_t>(0, 16383)),
      key("work", task.work, work()),
      key("deadline", task.deadline, time_span()),
      key("complete_by", task.complete_by, time_span()),
      key("app", task.app, label()),
      key("persistent", task.persistent, flag()),
      key("wakes", task.wakes, label()),
  };
}

std::vector<Key> keys_of(TimerLoad& timer) {
  return {
      required(key("name", timer.name, label())),
      required(key("period", timer.period, period_or_rate(1us, 1us, 24h))),
      key("start", timer.start, time_span({}, 24h)),
      key("jitter", timer.jitter, time_span()),
      lateness_key("lateness", timer.lateness),
      key("extended", timer.extended, flag()),
      key("work", timer.work, work()),
      key("deadline", timer.deadline, time_span()),
      key("complete_by", timer.complete_by, time_span()),
      key("app", timer.app, label()),
      key("wakes", timer.wakes, label()),
  };
}

std::vector<Key> keys_of(MonitorLoad& monitor) {
  return {
      required(key("name", monitor.name, label())),
      required(key("slot", monitor.slot, slot())),
      key("size", monitor.monitor, monitor_size()),
      key("wait_states", monitor.wait_states, wait_states()),
      key("start", monitor.start, time_span()),
  };
}

std::vector<Key> keys_of(AppLoad& app) {
  return {
      required(key("name", app.name, label())),
      key("partition", app.partition,
          bounded(parse_size, format_size, Bytes{32 << 10}, Bytes{8 << 20})),
      key("sleep", app.sleep, whole<std::uint32_t>(0, INT32_MAX)),
      key("work", app.work, work()),
      key("background", app.background, flag()),
      key("launch", app.launch, time_span()),
      key("quit", app.quit, time_span()),
      key("deadline", app.deadline, time_span()),
  };
}

std::vector<Key> keys_of(Budget& budget) {
  return {
      required(key("source", budget.name, source_name())),
      key("max", budget.max, time_span()),
      key("p99", budget.p99, time_span()),
      key("response", budget.response, time_span()),
      key("lost", budget.lost, whole<std::int64_t>(0, INT64_MAX)),
      key("late", budget.late, whole<std::int64_t>(0, INT64_MAX)),
  };
}

std::vector<Key> keys_of(Waiver& waiver) {
  return {required(key("check", waiver.name, source_name())),
          required(key("reason", waiver.reason, sentence()))};
}

std::vector<Key> keys_of(MaskLoad& mask) {
  return {
      required(key("name", mask.name, label())),    required(key("level", mask.level, level())),
      required(key("length", mask.length, work())), key("start", mask.start, time_span()),
      key("period", mask.period, period_or_rate()), key("jitter", mask.jitter, time_span()),
      lateness_key("lateness", mask.lateness),
  };
}

}  // namespace macirq::tb
