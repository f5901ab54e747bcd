#include "tb/trace/software_signals.h"

namespace macirq::tb {

SoftwareSignals::SoftwareSignals(Dump& dump, const Processor& cpu, LatencyMeter& meter,
                                 const std::vector<std::string>& later_sources)
    : dump_(dump),
      events_(cpu.events()),
      activity_{dump.add({"os"}, "activity", Variable::text)},
      process_{dump.add({"os"}, "process", Variable::text)},
      handler_{dump.add({"os"}, "handler", Variable::text)},
      task_{dump.add({"os"}, "task", Variable::text)} {
  events_.on<Enter>([this](const Enter& code) { show_code(code.at, code.name, code.role, true); });
  events_.on<Leave>([this](const Leave& code) { show_code(code.at, code.name, code.role, false); });
  meter.on_waiting(
      [this](Time at, Name source, std::optional<Time> from) { show_waiting(at, source, from); });

  const std::array queues = {dump.add({"os", "queue"}, "deferred", 16),
                             dump.add({"os", "queue"}, "timers", 16)};
  events_.on<QueueLength>([&dump, queues](const QueueLength& length) {
    dump.set(length.at, queues.at(raw(length.queue)), static_cast<std::uint32_t>(length.tasks));
  });
  events_.on<Restart>([&dump, queues](const Restart& restart) {
    for (const Signal queue : queues) dump.set(restart.at, queue, 0U);
  });
  // As late as can be, so that the handlers and tasks are known.
  dump.before_beginning(
      [this, &cpu, &meter, later_sources] { add_named_signals(cpu, meter, later_sources); });
}

SoftwareSignals::State& SoftwareSignals::state_of(Name name) {
  if (raw(name) >= by_name_.size()) by_name_.resize(raw(name) + 1);
  return by_name_[raw(name)];
}

SoftwareSignals::Innermost* SoftwareSignals::innermost_for(Role role) {
  switch (role) {
    case Role::foreground: return &process_;
    case Role::handler: return &handler_;
    case Role::task: return &task_;
    default: return nullptr;
  }
}

void SoftwareSignals::show_code(Time at, Name name, Role role, bool enters) {
  static const std::string nothing = "-";
  if (!dump_.advance(at)) return;
  for (Innermost* kind : {&activity_, innermost_for(role)}) {
    if (kind == nullptr) continue;
    enters ? kind->stack.push_back(name) : kind->stack.pop_back();
    dump_.set(kind->signal, kind->stack.empty() ? nothing : events_.text(kind->stack.back()));
  }
  State& code = state_of(name);
  code.calls += enters ? 1 : -1;
  if (code.running) dump_.set(*code.running, code.calls > 0 ? 1U : 0U);
}

void SoftwareSignals::show_waiting(Time at, Name source, std::optional<Time> from) {
  if (!dump_.advance(at)) return;
  State& state = state_of(source);
  if (state.waiting && state.waits_from) dump_.call_off(*state.waits_from, *state.waiting);
  state.waits_from = from;
  if (state.waiting) show_wait(state, at);
}

// A timer's wait is known before it begins.
void SoftwareSignals::show_wait(const State& source, Time now) {
  const bool has_come = source.waits_from && *source.waits_from <= now;
  dump_.set(*source.waiting, has_come ? 1U : 0U);
  if (source.waits_from && !has_come) dump_.set_later(*source.waits_from, *source.waiting, 1);
}

void SoftwareSignals::add_named_signals(const Processor& cpu, const LatencyMeter& meter,
                                        const std::vector<std::string>& later_sources) {
  std::vector<Name> names;
  for (const SourceRecord& source : meter.sources()) names.push_back(source.name);
  for (const std::string& source : later_sources) names.push_back(events_.name(source));
  for (const Name name : names) {
    State& source = state_of(name);
    if (source.waiting) continue;
    source.waiting = dump_.add({"os", "waiting"}, events_.text(name), 1);
    show_wait(source, dump_.time_of(dump_.from()));
  }
  for (const Routine& routine : cpu.routines().all()) {
    if (routine.role == Role::handler || routine.role == Role::task) names.push_back(routine.name);
  }
  for (const Name name : names) {
    State& code = state_of(name);
    if (code.running) continue;
    code.running = dump_.add({"os", "running"}, events_.text(name), 1);
    dump_.set(*code.running, code.calls > 0 ? 1U : 0U);
  }
}

}  // namespace macirq::tb
