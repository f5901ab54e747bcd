#include "tb/trace/waveform.h"

namespace macirq::tb {

Waveform::Waveform(const std::string& path, Platform& platform, LatencyMeter& meter,
                   const sc_core::sc_module_name& name)
    : sc_module(name), events_(platform.events), vcd_(path) {
  follow_wires(platform.board, {"macirq", "board"});
  follow_processor();
  follow_code();
  events_.on<TimeZero>(
      [this, &platform, &meter](const TimeZero& zero) { begin(zero.at, platform.cpu, meter); });
  meter.on_waiting([this](Time at, Name source, std::optional<Nanoseconds> from) {
    show_waiting(at, source, from);
  });
}

void Waveform::finish(const Outcome& outcome) {
  advance(outcome.end);
  vcd_.finish(since_zero(outcome.end, outcome.zero));
}

void Waveform::advance(Time at) {
  if (!zero_) return;
  const Nanoseconds now = since_zero(at, *zero_);
  for (; !coming_.empty() && coming_.begin()->first <= now; coming_.erase(coming_.begin())) {
    vcd_.advance(coming_.begin()->first);
    vcd_.set(coming_.begin()->second, 1U);
  }
  vcd_.advance(now);
}

void Waveform::show_waiting(Time at, Name source, std::optional<Nanoseconds> from) {
  const auto known = waiting_.find(source);
  if (!zero_ || known == waiting_.end()) return;
  auto& [signal, planned] = known->second;
  const bool now = from && *from <= since_zero(at, *zero_);
  set(at, signal, now ? 1U : 0U);
  coming_.erase({planned, signal});
  if (from && !now) coming_.emplace(planned = *from, signal);
}

void Waveform::follow_wires(const sc_core::sc_object& module, const VcdWriter::Scope& scope) {
  for (const sc_core::sc_object* child : module.get_child_objects()) {
    if (const auto* wire = dynamic_cast<const hw::Wire*>(child)) {
      follow(*wire, scope, 1);
    } else if (const auto* lines = dynamic_cast<const hw::Lines*>(child)) {
      follow(*lines, scope, lines->width());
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
  if (!stack_.empty()) set(at, activity_, events_.text(stack_.back()));
  const auto known = running_.find(name);
  if (known == running_.end()) return;
  known->second.calls += change;
  set(at, known->second.signal, known->second.calls > 0 ? 1U : 0U);
}

// Only now, with start-up over, are all handlers and tasks known.
void Waveform::begin(Time zero, const Processor& cpu, const LatencyMeter& meter) {
  for (const Routine& routine : cpu.routines().all()) {
    const bool serves = routine.role == Role::handler || routine.role == Role::task;
    if (!serves || running_.count(routine.name) > 0) continue;
    running_[routine.name].signal =
        vcd_.add({"macirq", "os", "running"}, events_.text(routine.name), 1);
  }
  for (const SourceRecord& source : meter.sources()) {
    waiting_[source.name].signal =
        vcd_.add({"macirq", "os", "waiting"}, events_.text(source.name), 1);
  }
  vcd_.begin();
  zero_ = zero;
}

}  // namespace macirq::tb
