// The Time Manager against the simulator's clock.
#include <algorithm>

#include "tests/sw/timer_task.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using Kind = TimerTask::Kind;

constexpr Time via_count = 1277ns;  // at 783,360 Hz, rounded up
constexpr Time timer_turn = Time{1s} * 65'280 / 783'360;
constexpr const char* fastest_cpu = "cpu.clock = '1000MHz'";

struct TimedHardware {
  const char* name;
  const char* toml;
};

class TimeOnAnyHardware : public testing::TestWithParam<TimedHardware> {
 protected:
  static void run(const Program& program) {
    on_mac("duration = '600s'\n" + std::string(GetParam().toml), program);
  }
};

INSTANTIATE_TEST_SUITE_P(, TimeOnAnyHardware,
                         testing::Values(TimedHardware{"Plus", "machine = 'plus'"},
                                         TimedHardware{"MacII", ""},
                                         TimedHardware{"IIci", "machine = 'iici'"},
                                         TimedHardware{"At2MHz", "cpu.clock = '2MHz'"},
                                         TimedHardware{"At100MHz", "cpu.clock = '100MHz'"},
                                         TimedHardware{"At1000MHz", fastest_cpu}),
                         [](const auto& test) { return test.param.name; });

// Reads Microseconds, and keeps the simulator's times around the call.
struct ClockReading {
  explicit ClockReading(Mac& mac)
      : before(mac.cpu.time()), value(mac.toolbox.microseconds()), after(mac.cpu.time()) {}

  // Each reading may be a count ahead of time, or a count and the rounding behind.
  testing::AssertionResult agrees_with(const ClockReading& first) const {
    constexpr Time error = 2 * via_count + 1us;
    const Time span = value - first.value;
    if (span >= before - first.after - error && span <= after - first.before + error) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << "it counted " << in_us(span) << " µs in " << in_us(after - first.after);
  }

  Time before;
  Time value;
  Time after;
};

TEST_P(TimeOnAnyHardware, ATaskNeverRunsEarly) {
  run([](Mac& mac) {
    TimerTask task(mac);
    for (int delay = 1; delay < 3000; delay += delay < 300 ? 1 : 7) {
      task.start(-delay);
      while (task.runs.empty()) mac.idle(101us);
      ASSERT_GE(task.runs.front(), delay);
    }
  });
}

// The loss of one count at each reload would come to 1.3 ms.
TEST_P(TimeOnAnyHardware, ReloadingLosesNoTime) {
  run([](Mac& mac) {
    constexpr int period = 5003;
    TimerTask task(mac, Kind::extended, [&] { task.prime(-period); });
    task.start(-period);
    mac.idle(period * 1000us + period * 1us / 2);
    task.remove();
    ASSERT_EQ(task.runs.size(), 1000);

    std::vector<double> late;
    late.reserve(task.runs.size());
    for (const double at : task.runs) late.push_back(at - period * double(late.size() + 1));
    EXPECT_THAT(late, testing::Each(testing::Ge(0)));
    // Other interrupts delay some runs, so the promptest of many stands for the schedule.
    EXPECT_NEAR(*std::min_element(late.end() - 100, late.end()),
                *std::min_element(late.begin(), late.begin() + 100), in_us(timer_grain));
  });
}

TEST_P(TimeOnAnyHardware, MicrosecondsNeverGoesBackwardsAcrossAReload) {
  run([](Mac& mac) {
    const ClockReading first(mac);
    for (ClockReading last = first; last.after - first.after < 2 * timer_turn;) {
      const ClockReading next(mac);
      ASSERT_GE(in_us(next.value), in_us(last.value));
      ASSERT_TRUE(next.agrees_with(first));
      last = next;
    }
  });
}

// Reading the counter clears the flag of its reload, and two such readings may be alike.
TEST_P(TimeOnAnyHardware, MicrosecondsLosesNothingWhenReadOnceATurnJustAsTheCounterReloads) {
  run([](Mac& mac) {
    mac.idle(1ms);
    const ClockReading first(mac);
    const Time call = first.after - first.before;
    const Time reload = first.before - first.value % timer_turn;  // a call then would meet it
    constexpr int steps = 400;
    for (int step = 0; step <= steps; ++step) {
      const Time at = reload + timer_turn * (step + 2) - call / 4 + call * step / (2 * steps);
      mac.idle(at - mac.cpu.time());
      ASSERT_TRUE(ClockReading(mac).agrees_with(first)) << "step " << step;
    }
  });
}

TEST_P(TimeOnAnyHardware, AMaskShorterThanATurnOfTheCounterLosesNoTime) {
  run([](Mac& mac) {
    const ClockReading first(mac);
    for (int round = 0; round < 40; ++round) {
      mac.cpu.set_mask(Level::highest);
      mac.work(80ms);
      mac.cpu.set_mask(Level::none);
      mac.idle(1ms);
    }
    EXPECT_TRUE(ClockReading(mac).agrees_with(first));
  });
}

TEST_P(TimeOnAnyHardware, UnusedTimeMeasuresADelayOnceTheOverheadIsTakenOff) {
  run([](Mac& mac) {
    const auto measure = [&mac](Time work) {
      TimerTask watch(mac);
      mac.cpu.store(watch.routine(), nil);
      watch.start(-INT32_MAX);
      mac.work(work);
      return std::int64_t{INT32_MAX} + watch.remove();
    };
    mac.cpu.set_mask(Level::highest);  // or interrupts would add to the work
    const Time start = mac.cpu.time();
    const std::int64_t overhead = measure({});
    EXPECT_THAT(overhead, just_over({}, mac.cpu.time() - start));
    for (const Time work : {100us, 1234us, 16'626us}) {
      EXPECT_NEAR(double(measure(work) - overhead), in_us(work), in_us(timer_grain));
    }
  });
}

// With a processor this fast, what varies is the timer's share.
TEST(TimeAccuracy, MicrosecondDelaysAreResolvedToAGrain) {
  for (const std::string version : {"6.0.3", "7.0"}) {
    on_timers_only(fastest_cpu + ("\nos.version = '" + version + "'"), [](Mac& mac) {
      TimerTask task(mac);
      std::vector<double> late;
      for (int delay = 100; delay < 200; ++delay) {
        task.start(-delay);
        mac.idle(500us);
        late.push_back(task.runs.at(0) - delay);
      }
      const auto [least, most] = std::minmax_element(late.begin(), late.end());
      EXPECT_LE(*most - *least, in_us(timer_grain + 2 * via_count));
    });
  }
}

TEST(TimeAccuracy, APlainTaskDriftsByItsOwnWorkAndAnExtendedOneDoesNot) {
  for (const Kind kind : {Kind::plain, Kind::extended}) {
    on_timers_only("", [kind](Mac& mac) {
      TimerTask task(mac, kind, [&] {
        mac.work(300us);
        if (task.runs.size() < 100) task.prime(1);
      });
      task.start(1);
      mac.idle(200ms);
      ASSERT_EQ(task.runs.size(), 100);
      EXPECT_THAT(task.runs.back(), kind == Kind::extended
                                        ? just_over(100ms)
                                        : just_over(100ms + 99 * 300us, 100 * timer_slack));
    });
  }
}

TEST(TimeAccuracy, Timer1IsLeftToSoundSoftware) {
  on_timers_only("", [](Mac& mac) {
    const auto via1 = [&mac](via::Register reg) {
      return sw::via_register(mac.os.model.via1, reg);
    };
    mac.cpu.modify(via1(via::Register::auxiliary_control), [](unsigned old) { return old | 0x40; });
    mac.cpu.store(via1(via::Register::t1_low), 0x78);  // 880 time-outs a second
    mac.cpu.store(via1(via::Register::t1_high), 0x03);
    const ClockReading first(mac);
    TimerTask task(mac);
    task.start(1000);
    mac.idle(1100ms);
    EXPECT_THAT(task.runs, ElementsAre(just_over(1s)));
    EXPECT_TRUE(ClockReading(mac).agrees_with(first));
    EXPECT_EQ(mac.cpu.load(via1(via::Register::flags)) & 0x40, 0x40) << "nobody cleared its flag";
  });
}

// The alarm is due 10 ms into the mask, and the counter then passes zero once more unseen.
TEST(TimeAccuracy, AMaskThatKeepsTheAlarmWaitingForOver84MsCostsTheClock65536Counts) {
  on_timers_only("", [](Mac& mac) {
    TimerTask task(mac);
    task.start(10);
    const ClockReading first(mac);
    mac.cpu.set_mask(Level::highest);
    mac.work(100ms);
    mac.cpu.set_mask(Level::none);
    const ClockReading last(mac);
    EXPECT_NEAR(in_us(last.after - first.after - (last.value - first.value)), 83'660, 10);
    EXPECT_EQ(task.runs.size(), 1);
  });
}

TEST(TimeAccuracy, ReadingTheClockAtAnyMomentLosesNoAlarm) {
  on_timers_only("", [](Mac& mac) {
    TimerTask task(mac);
    for (Time wait = 400us; wait < 560us; wait += 400ns) {
      mac.cpu.set_mask(Level::highest);
      task.start(-500);
      mac.work(wait);
      mac.toolbox.microseconds();
      mac.cpu.set_mask(Level::none);
      mac.idle(500us);
      ASSERT_EQ(task.runs.size(), 1) << in_us(wait);
    }
  });
}

TEST(TimeAccuracy, HalvingTheViaClockDoublesDelays) {
  on_timers_only("via.clock = '391.68kHz'", [](Mac& mac) {
    TimerTask task(mac);
    for (const int delay : {1, 10, 500}) {
      task.start(delay);
      mac.idle(2s);
      EXPECT_THAT(task.runs, ElementsAre(just_over(2ms * delay)));
    }
  });
}

// 2^32 µs is 71.6 minutes, and the longest delay in microseconds is half of that.
TEST(TimeAccuracy, DelaysAndMicrosecondsOutlast32Bits) {
  on_timers_only("", [](Mac& mac) {
    const ClockReading first(mac);
    TimerTask plain(mac);
    TimerTask periodic(mac, Kind::extended, [&] { periodic.prime(INT32_MIN); });
    plain.start(4'295'000);
    periodic.start(INT32_MIN);
    mac.idle(4296s);
    EXPECT_THAT(plain.runs, ElementsAre(just_over(4295s)));
    EXPECT_THAT(periodic.runs, ElementsAre(just_over(0x8000'0000us), just_over(0x1'0000'0000us)));
    EXPECT_TRUE(ClockReading(mac).agrees_with(first));

    mac.cpu.trap(TrapWord{0xA193});
    EXPECT_EQ(mac.cpu.regs.a[0], Address{1});
    EXPECT_NEAR(mac.cpu.regs.d[0], 4'296'000'000 - 0x1'0000'0000, 100'000);  // for start-up
  });
}

TEST(TimerFaults, A6750MicrosecondTaskRunsAfter6750Microseconds) {
  on_timers_only("", [](Mac& mac) {
    TimerTask task(mac);
    task.start(-6750);
    mac.idle(20ms);
    EXPECT_THAT(task.runs, ElementsAre(just_over(6750us)));
  });
}

TEST(TimerFaults, TasksDoNotWaitForTheTick) {
  for (const Kind kind : {Kind::plain, Kind::extended}) {
    on_mac([kind](Mac& mac) {
      TimerTask task(mac, kind, [&] { task.prime(-3333); });
      task.start(-3333);
      mac.idle(1001ms);
      EXPECT_LE(task.runs.size(), 300);
      EXPECT_GE(task.runs.size(), kind == Kind::extended ? 300 : 1s / (3333us + timer_slack));
    });
  }
}

TEST(TimerFaults, AnExtendedTaskThatHasRunTakesAZeroDelayAndKeepsItsSchedule) {
  on_timers_only("", [](Mac& mac) {
    TimerTask task(mac, Kind::extended);
    task.start(5);
    mac.idle(8ms);
    task.prime(0);
    mac.idle(1ms);
    task.prime(10);
    mac.idle(20ms);
    EXPECT_THAT(task.runs,
                ElementsAre(just_over(5ms), just_over(8ms, 2 * timer_slack), just_over(15ms)));
  });
}

}  // namespace
}  // namespace macirq::test
