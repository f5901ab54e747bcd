#include "sw/managers/time_manager.h"
#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

// A few times what the Time Manager's own work takes on the base machine.
Time allowed_lateness(const Bench& bench) { return bench.model.cpu == CpuType::m68000 ? 2ms : 1ms; }

class TimedTask {
 public:
  TimedTask(Bench& bench, bool extended) : bench_(bench) {
    record_ = sw::new_timer_task(bench.os, bench.os.subroutine("timer task", Role::task, [this] {
      runs_.push_back(bench_.now());
      if (runs_.size() < wanted_) prime();
    }));
    extended ? bench.toolbox.ins_x_time(record_) : bench.toolbox.ins_time(record_);
  }

  /// Has the task run `count` times, priming itself again. Returns the time to its last run.
  Time run(Microseconds delay, std::size_t count) {
    delay_ = delay;
    wanted_ = count;
    runs_.clear();
    const Time start = bench_.now();
    prime();
    const Time limit = delay * count * 3 + 50ms;
    if (!bench_.wait_for([this] { return runs_.size() >= wanted_; }, limit)) {
      bench_.fail(fmt::format("a Time Manager task of {} to run {} times", to_text(delay), count),
                  fmt::format("{} runs in {}", runs_.size(), to_text(limit)));
    }
    return runs_.back() - start;
  }

 private:
  void prime() {
    bench_.toolbox.prime_time(
        record_, static_cast<std::int32_t>(delay_ % 1ms == 0us ? delay_ / 1ms : -delay_.count()));
  }

  Bench& bench_;
  Address record_;
  Microseconds delay_{};
  std::size_t wanted_ = 0;
  std::vector<Time> runs_;
};

void require_on_time(Bench& bench, Time seen, Time due, const std::string& what) {
  const Time allowed = allowed_lateness(bench);
  bench.require(seen >= due - due / 1000 && seen <= due + due / 1000 + allowed,
                fmt::format("{} after {}, or up to {} later", what, to_text(due), to_text(allowed)),
                to_text(seen));
}

std::string delays(Bench& bench) {
  TimedTask task(bench, false);
  Time latest{};
  const Microseconds odd = bench.os.version >= OsVersion::v6_0_3 ? 6750us : 7ms;
  for (const Microseconds delay : {odd, 1000us, 2000us, 83'000us, 170'000us}) {
    const Time seen = task.run(delay, 1);
    require_on_time(bench, seen, delay, "a Time Manager task to run");
    latest = std::max(latest, seen - delay);
  }
  return "at most " + to_text(latest) + " late";
}

std::string between_ticks(Bench& bench) {
  const Time period = TimedTask(bench, false).run(3333us, 30) / 30;
  require_on_time(bench, period, 3333us, "a task that primes itself to run again");
  return "every " + to_text(period) + " for 3.333 ms";
}

std::string drift(Bench& bench) {
  const Time seen = TimedTask(bench, true).run(1500us, 200);
  require_on_time(bench, seen, 300ms, "run 200 of an extended task of 1.5 ms");
  return "run 200 came after " + to_text(seen);
}

std::string microseconds_clock(Bench& bench) {
  const Microseconds first = bench.toolbox.microseconds();
  const Time start = bench.now();
  int readings = 0;
  for (Microseconds last = first; last - first < 180ms; ++readings) {
    const Microseconds reading = bench.toolbox.microseconds();
    const Time gone = bench.now() - start;
    if (reading < last || std::chrono::abs(reading - first - gone) > allowed_lateness(bench)) {
      bench.fail("Microseconds to show " + to_text(gone) + " gone",
                 to_text(reading - first) + (reading < last ? ", less than before" : ""));
    }
    last = reading;
  }
  return fmt::format("{} readings", readings);
}

}  // namespace

void add_timer_checks(Checks& checks, const Scenario& scenario) {
  const OsVersion version = scenario.os_version;
  checks.add("timers.delay", "A Time Manager task runs on time by an independent clock", delays)
      .within(2s)
      .lasting(270ms);
  checks.add("timers.rate", "A task can run about 300 times a second", between_ticks)
      .within(2s)
      .only_if(version >= OsVersion::v6_0_3, "it needs os.version 6.0.3 or later");
  checks.add("timers.drift", "An extended task does not drift", drift)
      .within(2s)
      .lasting(300ms)
      .only_if(version >= OsVersion::v7_0, needs_system_7);
  checks
      .add("timers.microseconds", "Microseconds keeps time, and never goes backwards",
           microseconds_clock)
      .lasting(180ms)
      .only_if(version >= OsVersion::v7_0, needs_system_7);
}

}  // namespace macirq::tb
