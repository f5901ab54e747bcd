#include "tb/debug/monitor.h"

#include <fmt/format.h>

#include "sw/processes/hooks.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

std::string in_microseconds(Nanoseconds span) {
  return fmt::format("{}.{:03} us", span / 1us, span % 1us / 1ns);
}

}  // namespace

Monitor::Monitor(Platform& platform, const LatencyMeter& meter)
    : platform_(platform), meter_(meter) {
  platform.events.on<TimeZero>([this](const TimeZero& zero) { zero_ = zero.at; });
}

std::string Monitor::answer(const std::string& command) const {
  if (command == "time") return time();
  if (command == "where") return where();
  if (command == "queues") return queues();
  if (command == "pending") return pending();
  if (command.empty()) return time() + where() + queues() + pending();
  return "monitor time     the simulated time\n"
         "monitor where    the interrupts, tasks and calls that are under way\n"
         "monitor queues   what is in the OS's queues\n"
         "monitor pending  the requests that wait to be served\n"
         "monitor          all four\n";
}

std::string Monitor::time() const {
  Processor& cpu = platform_.cpu;
  return fmt::format("Time: {} since {}, clock {}, Ticks {}\n",
                     in_microseconds(since_zero(cpu.time(), zero_.value_or(Time{}))),
                     zero_ ? "time zero" : "power-on", raw(cpu.clocks()),
                     cpu.peek(sw::lowmem::ticks));
}

std::string Monitor::where() const {
  std::string calls;
  for (const Activity* code = platform_.cpu.activity(); code != nullptr; code = code->caller)
    calls.insert(0, (code->caller != nullptr ? " > " : "") + platform_.events.text(code->name));
  return fmt::format("Running, with the mask at {}: {}\n", raw(platform_.cpu.sr().mask()),
                     printable(calls));
}

std::string Monitor::queues() const {
  Processor& cpu = platform_.cpu;
  std::string lines;
  for (const sw::Hook& hook : sw::queued_hooks(platform_.os)) {
    const bool is_vbl = hook.kind == sw::Hook::Kind::vbl_task;
    const bool is_dummy_head = is_vbl && hook.routine == nil;
    if (is_dummy_head || hook.kind == sw::Hook::Kind::driver) continue;
    std::string state;
    if (is_vbl)
      state =
          fmt::format(", count {}", cpu.try_peek(hook.record + sw::vbl_task::count).value_or(0));
    if (hook.kind == sw::Hook::Kind::timer_task)
      state = hook.is_armed ? ", primed" : ", not primed";
    const std::string routine =
        hook.routine != nil ? platform_.events.text(cpu.name_of(hook.routine)) : "nil";
    lines += "  " +
             printable(fmt::format("{} at {}: {}{}", describe(hook).substr(2),
                                   to_string(hook.record), routine, state)) +
             "\n";
  }
  return "Queues:\n" + (lines.empty() ? "  none holds anything\n" : lines);
}

// A timer's request is known before it is due.
std::string Monitor::pending() const {
  std::string lines;
  const Nanoseconds now = since_zero(platform_.cpu.time(), zero_.value_or(platform_.cpu.time()));
  for (const SourceRecord& source : meter_.sources()) {
    for (const Wait& wait : source.waiting) {
      lines += fmt::format("  {} {} {}\n", printable(platform_.events.text(source.name)),
                           wait.asked <= now ? "has waited" : "is due in",
                           in_microseconds(std::chrono::abs(now - wait.asked)));
    }
  }
  return "Pending requests:\n" + (lines.empty() ? "  none\n" : lines);
}

}  // namespace macirq::tb
