#include "tb/trace/hardware_signals.h"

#include <algorithm>

#include "hw/nubus/backplane.h"
#include "hw/rtl/block.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

using Signal = Dump::Signal;

Scope within(Scope scope, const std::string& name) {
  scope.push_back(name);
  return scope;
}

template <class Channel>
void follow_channel(Dump& dump, const Channel& channel, const Scope& scope, unsigned width) {
  const Signal signal = dump.add(scope, channel.basename(), width);
  if (!dump.track(signal).is_picked) return;
  hw::on_event("probe", channel.value_changed_event(), hw::AtStart::run, [&dump, &channel, signal] {
    dump.set(hw::kernel_time(), signal, std::uint32_t{channel.read()});
  });
}

// A VIA's go beside its pins.
void follow_flags(Dump& dump, sc_core::sc_object& module, Scope scope) {
  auto* chip = dynamic_cast<hw::InterruptFlags*>(&module);
  if (chip == nullptr || !chip->shows_flags()) return;
  scope.back() = split_at(scope.back(), '_').front();
  const Signal flags = dump.add(scope, "flags", 8);
  const Signal enables = dump.add(scope, "enables", 8);
  if (!dump.track(flags).is_picked && !dump.track(enables).is_picked) return;
  chip->watch_flags([&dump, flags, enables, last = std::pair(-1, -1)](
                        Time at, std::uint8_t set, std::uint8_t enabled) mutable {
    if (std::exchange(last.first, set) != set) dump.set(at, flags, set);
    if (std::exchange(last.second, enabled) != enabled) dump.set(at, enables, enabled);
  });
}

void follow_module(Dump& dump, const sc_core::sc_object& module, const Scope& scope) {
  for (sc_core::sc_object* child : module.get_child_objects()) {
    if (const auto* wire = dynamic_cast<const hw::Wire*>(child)) {
      follow_channel(dump, *wire, scope, 1);
    } else if (const auto* lines = dynamic_cast<const hw::Lines*>(child)) {
      follow_channel(dump, *lines, scope, lines->width());
    } else if (auto* block = dynamic_cast<hw::RtlBlock*>(child)) {
      follow_rtl(dump, *block, within(scope, block->basename()));
    } else {
      follow_flags(dump, *child, within(scope, child->basename()));
      follow_module(dump, *child, within(scope, child->basename()));
    }
  }
}

// A change for each line would outnumber all others, so the beam is shown in bands as high as the
// cursor.
void follow_beam(Dump& dump, EventStream& events, const VideoConfig& screen) {
  const Raster raster = screen.raster();
  const auto origin = std::make_shared<Time>();
  events.on<TimeZero>([origin, raster, start = screen.start](const TimeZero& zero) {
    if (start) *origin = zero.at + *start - raster.retrace(0);
  });
  constexpr std::int64_t band_lines = 16;
  const Signal blanking = dump.add({"board", "beam"}, "blanking", 1);
  const Signal band = dump.add({"board", "beam"}, "band", 10);
  const Clock dots(raster.dot_clock);
  dump.follow_clock([&dump, raster, dots, origin, blanking, band](Nanoseconds now) {
    const std::int64_t lines =
        raw(dots.cycle_at(std::max(dump.time_of(now + 1ns) - Time{1} - *origin, Time{}))) /
        raster.dots_per_line;
    const std::int64_t line = lines % raster.lines_per_frame;
    const bool is_blank = line >= raster.height;
    const std::int64_t first = is_blank ? raster.height : line - line % band_lines;
    const std::int64_t next = is_blank ? raster.lines_per_frame
                                       : std::min<std::int64_t>(first + band_lines, raster.height);
    dump.set(blanking, is_blank ? 1U : 0U);
    dump.set(band, static_cast<std::uint32_t>(first));
    return dump.stamp_of(*origin + dots.edge(Clocks{raster.dots_per_line} * (lines - line + next)));
  });
}

void follow_processor(Dump& dump, EventStream& events) {
  const Signal mask = dump.add({"cpu"}, "mask", 3);
  const Signal vector = dump.add({"cpu"}, "vector", 8);
  dump.set(mask, raw(Level::highest));
  events.on<MaskChange>(
      [&dump, mask](const MaskChange& change) { dump.set(change.at, mask, raw(change.mask)); });
  events.on<Acknowledge>(
      [&dump, vector](const Acknowledge& answer) { dump.set(answer.at, vector, answer.vector); });
}

// Each of these two adds its signals, and returns what begins to follow them.
std::function<void()> processor_bus(Dump& dump, EventStream& events) {
  const Signal cycle = dump.add({"bus"}, "cycle", 1);
  const Signal write = dump.add({"bus"}, "write", 1);
  const Signal address = dump.add({"bus"}, "address", 32);
  const Signal data = dump.add({"bus"}, "data", 32);
  return [=, &dump, &events] {
    events.on<BusStart>([=, &dump](const BusStart& start) {
      if (!dump.advance(start.at)) return;
      dump.set(cycle, 1U);
      dump.set(write, start.write ? 1U : 0U);
      dump.set(address, raw(start.address));
    });
    events.on<BusEnd>([=, &dump](const BusEnd& end) {
      if (!dump.advance(end.at)) return;
      dump.set(cycle, 0U);
      dump.set(data, end.data);
    });
  };
}

std::function<void()> slot_bus(Dump& dump, EventStream& events) {
  const Signal cycle = dump.add({"bus", "nubus"}, "cycle", 1);
  const Signal slot = dump.add({"bus", "nubus"}, "slot", 4);
  const Signal status = dump.add({"bus", "nubus"}, "status", 2);
  return [=, &dump, &events] {
    events.on<NuBusStart>([=, &dump](const NuBusStart& start) {
      dump.set_later(start.at, cycle, 1);
      dump.set_later(start.at, slot, raw(hw::nubus::slot_of(start.address)));
    });
    events.on<NuBusEnd>([=, &dump](const NuBusEnd& end) {
      dump.set_later(end.at, cycle, 0);
      dump.set_later(end.at, status, end.status);
    });
  };
}

// Showing every cycle is slow, so for a late window it begins only shortly before.
void follow_buses(Dump& dump, Platform& platform) {
  constexpr Time lead = 10ms;
  const auto first = static_cast<std::ptrdiff_t>(dump.tracks().size());
  std::vector<std::function<void()>> buses{processor_bus(dump, platform.events)};
  if (platform.board.expansion) buses.push_back(slot_bus(dump, platform.events));
  if (std::none_of(dump.tracks().begin() + first, dump.tracks().end(),
                   [](const Dump::Track& track) { return track.is_picked; }))
    return;

  const auto begin = [buses, &platform] {
    for (const auto& follow : buses) follow();
    platform.board.cpu.give_up_dmi();
  };
  if (dump.from() <= lead) return begin();
  // Time zero is never before power-on, so this is early enough by either count.
  const auto alarm = std::make_shared<hw::Alarm>("buses_due");
  alarm->set(dump.from() - lead);
  hw::on_event("follow_buses", *alarm, hw::AtStart::wait, [alarm, begin] { begin(); });
}

}  // namespace

// The ports are in the top module's scope too.
void follow_rtl(Dump& dump, hw::RtlBlock& block, const Scope& scope) {
  struct Probe {
    Signal signal;
    std::string_view bits;
    std::string last;
  };
  std::vector<Probe> probes;
  for (const verilated::Signal& inner : block.signals()) {
    if (inner.scope == "TOP") continue;
    Scope path = scope;
    for (const std::string& module : split_at(inner.scope, '.')) path.push_back(module);
    const Signal signal = dump.add(path, inner.name, inner.width);
    if (!dump.track(signal).is_picked) continue;
    probes.push_back({signal, {static_cast<const char*>(inner.bits), (inner.width + 7) / 8}, ""});
  }
  block.on_eval([&dump, probes](Time at) mutable {
    if (!dump.advance(at)) return;
    for (Probe& probe : probes) {
      if (probe.bits == probe.last) continue;
      probe.last = probe.bits;
      dump.set_bits(probe.signal, probe.bits.data());
    }
  });
}

void add_hardware_signals(Dump& dump, Platform& platform, const VideoConfig& screen) {
  follow_module(dump, platform.board, {"board"});
  if (!screen.is_own()) follow_beam(dump, platform.events, screen);
  follow_processor(dump, platform.events);
  follow_buses(dump, platform);
}

}  // namespace macirq::tb
