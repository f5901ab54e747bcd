// Real devices and their drivers, at work.
#include "models/chips/register_maps.h"
#include "tb/checks/groups.h"
#include "tb/checks/request_lines.h"

namespace macirq::tb {
namespace {

constexpr Time load_time = 200ms;

std::string require_keeping_up(Bench& bench, const std::string& name, Time period,
                               const std::string& loss) {
  const SourceRecord& source = bench.source(name);
  const std::string expected =
      fmt::format("{} to be served every {} with no loss", name, to_text(period));
  if (bench.wait_for([&] { return source.lost > 0; }, load_time)) bench.fail(expected, loss);
  const std::int64_t served = source.latency.count();
  bench.require(served >= load_time / period - 3, expected,
                fmt::format("{} served in {}", served, to_text(load_time)));
  return fmt::format("{} served, the latest after {}", served, to_text(source.latency.max()));
}

Hertz fastest_baud(const Model& model) {
  return Hertz{model.cpu == CpuType::m68000 ? 31'250 : 57'600};
}

void add_everything(Scenario& scenario) {
  scenario.machine.mouse.moving = scenario.machine.keyboard.typing = true;
  scenario.devices.at("serial").rate = Hertz{9600};
  if (scenario.machine.model->has_sound_chip())
    scenario.devices.at("sound").rate = asc::sample_rate;
  scenario.timers.push_back({"timer", 3ms, false, {}, {}});
}

}  // namespace

void add_load_checks(Checks& checks, const Scenario& scenario) {
  const Model& model = *scenario.machine.model;
  const Hertz baud = fastest_baud(model);
  checks
      .add(
          "serial.keeps_up", fmt::format("The modem port takes {} baud with no overrun", raw(baud)),
          [baud](Bench& bench) {
            return require_keeping_up(bench, "serial", Clock(baud).edge(10_clk), "the SCC overrun");
          })
      .lasting(load_time)
      .with([baud](Scenario& own) { own.devices.at("serial").rate = baud; });
  checks
      .add("sound.keeps_up", "The sound chip is refilled before it runs dry",
           [](Bench& bench) {
             return require_keeping_up(
                 bench, "sound", Clock(asc::sample_rate).edge(Clocks{asc::fifo_size / 2 + 32}),
                 "the FIFO run dry");
           })
      .only_if(model.has_sound_chip(), "this machine has no sound chip")
      .lasting(load_time)
      .with([](Scenario& own) { own.devices.at("sound").rate = asc::sample_rate; });
  checks
      .add("encoder.in_use", "/IPL stays right under the OS, with all devices at work",
           [](Bench& bench) {
             watch_ipl(bench);
             bench.idle(load_time);
             return "for " + to_text(load_time);
           })
      .lasting(load_time)
      .with(add_everything);
}

}  // namespace macirq::tb
