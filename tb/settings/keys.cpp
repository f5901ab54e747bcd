#include "tb/settings/keys.h"

#include "tb/settings/formats.h"

namespace macirq::tb {
namespace {

Format<Level> level() { return whole<Level>(1, 7); }
Format<Clocks> wait_states() { return whole<Clocks>(0, 1000); }
Format<Time> period() { return time_span(1us); }

}  // namespace

std::vector<Key> keys_of(Scenario& scenario) {
  Machine& machine = scenario.machine;
  std::vector<Key> keys = {
      key("duration", scenario.duration, time_span(1us)),
      key("seed", machine.seed, whole<Seed>(0, 0xFFFF'FFFF)),
      key("sim.lockstep", machine.lockstep, flag()),
      key("cpu.clock", machine.cpu_clock, frequency(100'000, 1'000'000'000)),
      key("ram.size", machine.ram_size,
          bounded(parse_size, format_size, Bytes{2 << 20}, Bytes{8 << 20})),
      key("ram.wait_states", machine.ram_wait_states, wait_states()),
      key("rom.wait_states", machine.rom_wait_states, wait_states()),
      key("bus.timeout", machine.bus_timeout, time_span(1us, 1s)),
      key("via.clock", machine.via_clock, frequency(10'000, 100'000'000)),
      key("via.access", machine.via_access, time_span({}, 100us)),
      key("irq.via1", machine.irq.via1, level()),
      key("irq.via2", machine.irq.via2, level()),
      key("irq.scc", machine.irq.scc, level()),
      key("irq.nmi", machine.irq.nmi, level()),
      key("nubus.clock", machine.nubus_clock, frequency(100'000, 1'000'000'000)),
      key("nubus.bridge", machine.nubus_bridge, wait_states()),
      key("video.card", machine.video.card, choice<VideoCard>({{"toby", VideoCard::toby}})),
      key("video.slot", machine.video.slot, slot()),
      key("video.depth", machine.video.depth, whole<Depth>(1, 255)),
      key("video.wait_states", machine.video.wait_states, wait_states()),
      key("mouse.moving", machine.mouse.moving, flag()),
      key("mouse.poll", machine.mouse.poll, time_span(100us, 1s)),
      key("mouse.byte_time", machine.mouse.byte_time, time_span(1us, 10ms)),
      key("cursor.deferred", scenario.defer_cursor, flag()),
  };
  for (const CostEntry& entry : cost_entries()) {
    // These two are step sizes, and a step of nothing would never end.
    const bool is_step = entry.cost == Cost::instruction || entry.cost == Cost::work_per_access;
    keys.push_back(key("cost." + std::string(entry.name), machine.costs[entry.cost],
                       whole<Clocks>(is_step ? 1 : 0, 1'000'000)));
  }
  return keys;
}

std::vector<Key> keys_of(CardLoad& card) {
  return {
      required(key("name", card.name, label())),
      required(key("slot", card.slot, slot())),
      required(key("period", card.period, period())),
      key("start", card.start, time_span()),
      key("jitter", card.jitter, time_span()),
      key("wait_states", card.wait_states, wait_states()),
      key("priority", card.priority, whole<std::uint8_t>(0, 255)),
      key("handler", card.handler, work()),
      key("deferred", card.deferred, work()),
      key("deadline", card.deadline, time_span()),
  };
}

std::vector<Key> keys_of(VblLoad& task) {
  return {
      required(key("name", task.name, label())),
      key("slot", task.slot, slot()),
      key("every", task.every, whole<std::int16_t>(1, 16383)),
      key("phase", task.phase, whole<std::int16_t>(0, 16383)),
      key("work", task.work, work()),
      key("deadline", task.deadline, time_span()),
  };
}

std::vector<Key> keys_of(MaskLoad& mask) {
  return {
      required(key("name", mask.name, label())),    required(key("level", mask.level, level())),
      required(key("length", mask.length, work())), key("start", mask.start, time_span()),
      key("period", mask.period, period()),
  };
}

}  // namespace macirq::tb
