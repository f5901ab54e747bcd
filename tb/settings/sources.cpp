#include "tb/settings/sources.h"

#include "hw/board/board.h"
#include "hw/io/serial_stream.h"
#include "hw/io/sound_chip.h"
#include "sw/drivers/serial.h"
#include "sw/drivers/sound.h"

namespace macirq::tb {
namespace {

using Chip = IrqLine::Chip;

std::optional<IrqLine> line_if(bool is_there, IrqLine line) {
  return is_there ? std::optional(line) : std::nullopt;
}

SystemSource tick_source() {
  return {"tick",
          [](const Model&) {
            return IrqLine{Chip::via1, via::Source::ca1};
          },
          &Scenario::tick_period};
}

SystemSource second_source() {
  return {"second",
          [](const Model&) {
            return IrqLine{Chip::via1, via::Source::ca2};
          },
          [](const Scenario&) { return 1s; }};
}

SystemSource video_source() {
  const auto line = [](const Model& model) {
    return line_if(!model.retrace_is_tick(), {Chip::via2, via::Source::ca1});
  };
  return {"video", line,
          [](const Scenario& of) { return of.machine.video.raster().frame_start(1); }};
}

SystemSource mouse_source() {
  const auto line = [](const Model& model) {
    return model.has_adb() ? IrqLine{Chip::via1, via::Source::shift} : IrqLine{Chip::scc};
  };
  return {"mouse", line};
}

SystemSource serial_source() {
  Device port;
  port.on_key = "baud";
  port.cycles = 10_clk;
  port.room = 3;
  port.build = [](hw::Board& board, const Machine&, IrqLine, const DeviceLoad& load) {
    if (!load.is_on()) return;
    auto& sender = board.add<hw::SerialStream>("serial", load.rate);
    sender.link.bind(board.scc());
    board.at_time_zero(
        [&sender, start = load.start.value()](Time zero) { sender.start(zero + start); });
  };
  port.open = sw::open_serial;
  return {"serial", [](const Model&) { return IrqLine{Chip::scc}; }, {}, port};
}

SystemSource sound_source() {
  Device chip;
  chip.part = "sound chip";
  chip.on_key = "playing";
  chip.fixed_rate = asc::sample_rate;
  chip.cycles = Clocks{asc::fifo_size / 2};
  chip.build = [](hw::Board& board, const Machine& machine, IrqLine line, const DeviceLoad&) {
    auto& sound = board.add<hw::SoundChip>("sound", Clock(machine.cpu_clock), board.events);
    sound.irq_n.bind(board.wire_of(line));
    board.map(sound.socket, machine.model->sound, hw::SoundChip::window);
  };
  chip.open = sw::open_sound;
  chip.start = sw::play_sound;
  const auto line = [](const Model& model) {
    return line_if(model.has_sound_chip(), {Chip::via2, via::Source::cb1});
  };
  return {"sound", line, {}, chip};
}

}  // namespace

const std::vector<SystemSource>& system_sources() {
  static const std::vector<SystemSource> table = {tick_source(),  second_source(), video_source(),
                                                  mouse_source(), serial_source(), sound_source()};
  return table;
}

const SystemSource* system_source_named(const std::string& name) {
  for (const SystemSource& source : system_sources()) {
    if (source.name == name) return &source;
  }
  return nullptr;
}

bool is_always_at_work(const std::string& source) {
  const SystemSource* known = system_source_named(source);
  return known != nullptr && !known->device;
}

std::vector<RunningDevice> running_devices(const Scenario& scenario) {
  std::vector<RunningDevice> running;
  for (const SystemSource& source : system_sources()) {
    const std::optional<IrqLine> line = source.line(*scenario.machine.model);
    if (source.device && line && scenario.devices.at(source.name).is_on())
      running.push_back({source.name, *source.device, scenario.devices.at(source.name), *line});
  }
  return running;
}

std::map<std::string, DeviceLoad> idle_devices() {
  std::map<std::string, DeviceLoad> loads;
  for (const SystemSource& source : system_sources()) {
    if (source.device)
      loads[source.name].start = source.device->start ? std::nullopt : std::optional(Time{});
  }
  return loads;
}

hw::Parts parts_with_devices(const Scenario& scenario) {
  hw::Parts parts = scenario.parts;
  parts.add_devices = [&scenario](hw::Board& board) {
    for (const SystemSource& source : system_sources()) {
      const std::optional<IrqLine> line = source.line(*scenario.machine.model);
      if (source.device && line)
        source.device->build(board, scenario.machine, *line, scenario.devices.at(source.name));
    }
  };
  return parts;
}

}  // namespace macirq::tb
