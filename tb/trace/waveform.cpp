#include "tb/trace/waveform.h"

#include "tb/settings/text.h"

namespace macirq::tb {

Waveform::Waveform(const std::string& path, const TraceWindow& window, Platform& platform,
                   LatencyMeter& meter, const sc_core::sc_module_name& name)
    : sc_module(name),
      cpu_(platform.cpu),
      meter_(meter),
      events_(platform.events),
      window_(window),
      vcd_(path) {
  if (window.counts_from_power_on) origin_ = Time{};
  follow_wires(platform.board, {"macirq", "board"});
  follow_processor();
  follow_code();
  events_.on<TimeZero>([this](const TimeZero& zero) {
    origin_ = origin_.value_or(zero.at);
    zero_ = since_zero(zero.at, *origin_);
    advance(zero.at);
  });
  meter.on_waiting([this](Time at, Name source, std::optional<Nanoseconds> from) {
    show_waiting(at, source, from);
  });
}

void Waveform::finish(const Outcome& outcome) {
  origin_ = origin_.value_or(outcome.zero);
  advance(outcome.end);
  if (!vcd_.has_begun()) begin();
  vcd_.finish(std::min(since_zero(outcome.end, *origin_), window_.to));
}

bool Waveform::advance(Time at) {
  if (!origin_) return true;
  const Nanoseconds now = since_zero(at, *origin_);
  if (now < window_.from) return true;
  if (!vcd_.has_begun()) begin();
  const Nanoseconds until = std::min(now, window_.to);
  for (; !coming_.empty() && coming_.begin()->first <= until; coming_.erase(coming_.begin())) {
    vcd_.advance(coming_.begin()->first);
    vcd_.set(coming_.begin()->second, 1U);
  }
  vcd_.advance(until);
  return now <= window_.to;
}

void Waveform::show_waiting(Time at, Name source, std::optional<Nanoseconds> from) {
  if (!advance(at) || !origin_) return;
  auto known = waiting_.find(source);
  if (known == waiting_.end() && vcd_.has_begun()) return;
  Waiting& waiting = waiting_[source];
  if (waiting.signal && waiting.from) coming_.erase({*waiting.from, *waiting.signal});
  waiting.from = from ? std::optional(*from + zero_) : std::nullopt;
  if (waiting.signal) show(waiting, since_zero(at, *origin_));
}

void Waveform::show(const Waiting& waiting, Nanoseconds now) {
  const bool has_come = waiting.from && *waiting.from <= now;
  vcd_.set(*waiting.signal, has_come ? 1U : 0U);
  if (waiting.from && !has_come) coming_.emplace(*waiting.from, *waiting.signal);
}

// The ports are in the top module's scope too.
void Waveform::follow_rtl(hw::RtlBlock& block, const VcdWriter::Scope& scope) {
  struct Probe {
    Signal signal;
    std::string_view bits;
    std::string last;
  };
  std::vector<Probe> probes;
  for (const verilated::Signal& inner : block.signals()) {
    if (inner.scope == "TOP") continue;
    VcdWriter::Scope path = scope;
    for (const std::string& module : split_at(inner.scope, '.')) path.push_back(module);
    probes.push_back({vcd_.add(path, inner.name, inner.width),
                      {static_cast<const char*>(inner.bits), (inner.width + 7) / 8},
                      ""});
  }
  block.on_eval([this, probes](Time at) mutable {
    if (!advance(at)) return;
    for (Probe& probe : probes) {
      if (probe.bits == probe.last) continue;
      probe.last = probe.bits;
      vcd_.set_bits(probe.signal, probe.bits.data());
    }
  });
}

void Waveform::follow_wires(const sc_core::sc_object& module, const VcdWriter::Scope& scope) {
  for (sc_core::sc_object* child : module.get_child_objects()) {
    if (const auto* wire = dynamic_cast<const hw::Wire*>(child)) {
      follow(*wire, scope, 1);
    } else if (const auto* lines = dynamic_cast<const hw::Lines*>(child)) {
      follow(*lines, scope, lines->width());
    } else if (auto* block = dynamic_cast<hw::RtlBlock*>(child)) {
      VcdWriter::Scope inner = scope;
      inner.emplace_back(block->basename());
      follow_rtl(*block, inner);
    } else {
      VcdWriter::Scope inner = scope;
      inner.emplace_back(child->basename());
      follow_wires(*child, inner);
    }
  }
}

template <class Channel>
void Waveform::follow(const Channel& channel, const VcdWriter::Scope& scope, unsigned width) {
  const Signal signal = vcd_.add(scope, channel.basename(), width);
  hw::on_event("probe", channel.value_changed_event(), hw::AtStart::run, [this, &channel, signal] {
    set(hw::kernel_time(), signal, std::uint32_t{channel.read()});
  });
}

void Waveform::follow_processor() {
  const VcdWriter::Scope cpu{"macirq", "cpu"};
  const Signal mask = vcd_.add(cpu, "mask", 3);
  const Signal vector = vcd_.add(cpu, "vector", 8);
  const Signal cycle = vcd_.add(cpu, "bus_cycle", 1);
  const Signal write = vcd_.add(cpu, "write", 1);
  const Signal address = vcd_.add(cpu, "address", 32);
  const Signal data = vcd_.add(cpu, "data", 32);
  events_.on<MaskChange>([=](const MaskChange& change) { set(change.at, mask, raw(change.mask)); });
  events_.on<Acknowledge>(
      [=](const Acknowledge& answer) { set(answer.at, vector, answer.vector); });
  events_.on<BusStart>([=](const BusStart& start) {
    set(start.at, cycle, 1U);
    set(start.at, write, start.write ? 1U : 0U);
    set(start.at, address, raw(start.address));
  });
  events_.on<BusEnd>([=](const BusEnd& end) {
    set(end.at, cycle, 0U);
    set(end.at, data, end.data);
  });
}

void Waveform::follow_code() {
  activity_ = vcd_.add({"macirq", "os"}, "activity", VcdWriter::text_width);
  events_.on<Enter>([this](const Enter& code) {
    stack_.push_back(code.name);
    show_code(code.at, code.name, 1);
  });
  events_.on<Leave>([this](const Leave& code) {
    stack_.pop_back();
    show_code(code.at, code.name, -1);
  });
}

void Waveform::show_code(Time at, Name name, int change) {
  advance(at);
  if (!stack_.empty()) set(at, activity_, events_.text(stack_.back()));
  Running& running = running_[name];
  running.calls += change;
  if (running.signal) set(at, *running.signal, running.calls > 0 ? 1U : 0U);
}

// As late as can be, so that the handlers and tasks are known.
void Waveform::begin() {
  for (const Routine& routine : cpu_.routines().all()) {
    Running& running = running_[routine.name];
    if ((routine.role != Role::handler && routine.role != Role::task) || running.signal) continue;
    running.signal = vcd_.add({"macirq", "os", "running"}, events_.text(routine.name), 1);
    vcd_.set(*running.signal, running.calls > 0 ? 1U : 0U);
  }
  for (const SourceRecord& source : meter_.sources()) {
    Waiting& waiting = waiting_[source.name];
    waiting.signal = vcd_.add({"macirq", "os", "waiting"}, events_.text(source.name), 1);
    show(waiting, window_.from);
  }
  vcd_.begin(window_.from);
}

}  // namespace macirq::tb
