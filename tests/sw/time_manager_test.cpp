// Inside Macintosh: Processes, chapter 3, with Apple's errata.
#include <deque>

#include "tests/sw/timer_task.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using Kind = TimerTask::Kind;

struct Manager {
  const char* name;
  const char* version;
  Kind kind;
};

constexpr Manager original{"Original", "6.0", Kind::plain};
constexpr Manager revised{"Revised", "6.0.3", Kind::plain};
constexpr Manager extended{"Extended", "7.0", Kind::plain};
constexpr Manager drift_free{"ExtendedByInsXTime", "7.0", Kind::extended};

void under(const Manager& manager, const Program& program) {
  on_timers_only("os.version = '" + std::string(manager.version) + "'", program);
}

class EveryTimeManager : public testing::TestWithParam<Manager> {
 protected:
  static void run(const Program& program) { under(GetParam(), program); }
  static Kind kind() { return GetParam().kind; }
};
class RevisedTimeManager : public EveryTimeManager {};

INSTANTIATE_TEST_SUITE_P(, EveryTimeManager,
                         testing::Values(original, revised, extended, drift_free),
                         [](const auto& test) { return test.param.name; });
INSTANTIATE_TEST_SUITE_P(, RevisedTimeManager, testing::Values(revised, extended, drift_free),
                         [](const auto& test) { return test.param.name; });

TEST_P(EveryTimeManager, RunsATaskOnlyOncePrimedAndThenOnce) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    mac.idle(200ms);
    EXPECT_THAT(task.runs, IsEmpty());
    task.start(1);
    EXPECT_THAT(task.runs, IsEmpty());
    mac.idle(200ms);
    EXPECT_THAT(task.runs, ElementsAre(just_over(1ms)));
  });
}

TEST_P(EveryTimeManager, TakesDelaysLongerThanThe16BitTimer) {
  run([](Mac& mac) {
    for (const int delay : {83, 84, 167, 168, 5000}) {  // the timer spans 83.66 ms
      TimerTask task(mac, kind());
      task.start(delay);
      mac.idle(delay * 1ms + 100ms);
      EXPECT_THAT(task.runs, ElementsAre(just_over(delay * 1ms)));
    }
  });
}

TEST_P(EveryTimeManager, DoesNotWrapAVeryLongDelayIntoAShortOne) {
  run([](Mac& mac) {
    // Just past 2^31 µs, 2^32 µs, 2^32 counts and 2^32 grains, and the longest of all.
    for (const int delay : {2'147'484, 4'294'968, 5'482'751, 87'724'007, INT32_MAX}) {
      TimerTask task(mac, kind());
      task.start(delay);
      mac.idle(200ms);
      EXPECT_THAT(task.runs, IsEmpty()) << delay;
      task.remove();
    }
  });
}

TEST_P(EveryTimeManager, RunsAZeroDelayAsSoonAsInterruptsAllow) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    mac.cpu.set_mask(Level{1});
    task.start(0);
    mac.work(5ms);
    EXPECT_THAT(task.runs, IsEmpty());
    mac.cpu.set_mask(Level::none);
    EXPECT_THAT(task.runs, ElementsAre(just_over(5ms)));
  });
}

TEST_P(EveryTimeManager, RunsATaskAtMask1WithD0ToD3AndA0ToA3ToSpare) {
  run([](Mac& mac) {
    int mask = 0;
    TimerTask task(mac, kind(), [&] {
      mask = current_mask(mac);
      spoil_scratch_registers(mac);
    });
    task.start(1);
    const Registers before = mark_registers(mac);
    mac.idle(2ms);
    EXPECT_EQ(mask, 1);
    EXPECT_EQ(changed_registers(mac, before), "");
  });
}

TEST_P(EveryTimeManager, LetsATaskPrimeItselfWithoutANewInstallation) {
  run([](Mac& mac) {
    TimerTask task(mac, kind(), [&] {
      if (task.runs.size() < 3) task.prime(10);
    });
    task.start(10);
    mac.idle(100ms);
    EXPECT_THAT(task.runs, ElementsAre(just_over(10ms), just_over(20ms, 2 * timer_slack),
                                       just_over(30ms, 3 * timer_slack)));
  });
}

TEST_P(EveryTimeManager, RemovesATaskFromAnyPlaceAndKeepsTheOthersTimes) {
  run([](Mac& mac) {
    for (int removed = 0; removed < 3; ++removed) {
      std::deque<TimerTask> tasks;
      for (int n = 0; n < 3; ++n) tasks.emplace_back(mac, kind()).start(10 * (n + 1));
      tasks[removed].remove();
      mac.idle(200ms);
      for (int n = 0; n < 3; ++n) {
        EXPECT_EQ(tasks[n].runs.size(), n == removed ? 0 : 1);
        EXPECT_THAT(tasks[n].runs, testing::Each(just_over(10ms * (n + 1))));
      }
    }
  });
}

TEST_P(EveryTimeManager, LetsATaskRemoveAnotherThatIsAlreadyDue) {
  run([](Mac& mac) {
    TimerTask second(mac, kind());
    TimerTask first(mac, kind(), [&] {
      mac.work(5ms);
      EXPECT_EQ(second.remove(), 0);
    });
    first.start(1);
    second.start(2);
    mac.idle(100ms);
    EXPECT_EQ(first.runs.size(), 1);
    EXPECT_THAT(second.runs, IsEmpty());
  });
}

TEST_P(EveryTimeManager, RefusesToPrimeATaskThatWasRemoved) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    task.remove();
    EXPECT_EQ(raw(mac.toolbox.prime_time(task.record, 1)), q_err);
    mac.idle(10ms);
    EXPECT_THAT(task.runs, IsEmpty());
  });
}

TEST_P(EveryTimeManager, RunsManyTasksEachAtItsOwnTime) {
  run([](Mac& mac) {
    constexpr int count = 101;
    const auto delay_of = [](int n) { return 1000 + 100 * (n * 37 % count); };  // a shuffle
    std::deque<TimerTask> tasks;
    for (int n = 0; n < count; ++n) tasks.emplace_back(mac, kind()).start(delay_of(n));
    mac.idle(12s);
    for (int n = 0; n < count; ++n) {
      EXPECT_THAT(tasks[n].runs, ElementsAre(just_over(delay_of(n) * 1ms))) << "task " << n;
    }
  });
}

TEST_P(EveryTimeManager, RunsTasksWithEqualDelaysInOrder) {
  run([](Mac& mac) {
    std::deque<TimerTask> tasks;
    for (const char* name : {"a", "b", "c"}) tasks.emplace_back(mac, kind(), noting(mac, name));
    for (TimerTask& task : tasks) task.start(5);
    mac.idle(10ms);
    EXPECT_THAT(mac.log, ElementsAre("a", "b", "c"));
  });
}

TEST_P(RevisedTimeManager, TakesANegativeCountAsMicroseconds) {
  run([](Mac& mac) {
    for (const int delay : {1, 50, 1500, 100'000}) {
      TimerTask task(mac, kind());
      task.start(-delay);
      mac.idle(200ms);
      EXPECT_THAT(task.runs, ElementsAre(just_over(delay * 1us)));
    }
  });
}

TEST_P(RevisedTimeManager, PassesTheRecordInA1) {
  run([](Mac& mac) {
    Address a1 = nil;
    TimerTask task(mac, kind(), [&] { a1 = mac.cpu.regs.a[1]; });
    task.start(1);
    mac.idle(2ms);
    EXPECT_EQ(a1, task.record);
  });
}

TEST_P(RevisedTimeManager, KeepsTheActiveBitSetFromPrimingToExpiryOrRemoval) {
  run([](Mac& mac) {
    TimerTask task(mac, kind(), [&] { EXPECT_FALSE(task.is_active()); });
    task.start(10);
    EXPECT_TRUE(task.is_active());
    task.remove();
    EXPECT_FALSE(task.is_active());

    mac.cpu.store(word_at(task.record + 4), -1);
    task.install();
    EXPECT_FALSE(task.is_active());
    task.prime(10);
    mac.idle(9ms);
    EXPECT_TRUE(task.is_active());
    mac.idle(20ms);
    EXPECT_EQ(task.runs.size(), 1);
  });
}

TEST_P(RevisedTimeManager, LetsATaskWithNoRoutineExpire) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    mac.cpu.store(task.routine(), nil);
    task.start(2);
    mac.idle(1ms);
    EXPECT_TRUE(task.is_active());
    mac.idle(2ms);
    EXPECT_FALSE(task.is_active());
  });
}

TEST_P(RevisedTimeManager, ReportsUnusedTimeAsNegatedMicrosecondsIfThatFits) {
  run([](Mac& mac) {
    for (const auto& [count, delay] :
         {std::pair{-50'000, 50'000}, {50, 50'000}, {2'147'483, 2'147'483'000}}) {
      TimerTask task(mac, kind());
      task.start(count);
      mac.idle(20ms);
      EXPECT_THAT(delay + task.remove(), just_over(20ms)) << count;
    }
  });
}

TEST_P(RevisedTimeManager, ReportsLongerUnusedTimeAsMilliseconds) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    task.start(2'147'600);
    mac.idle(100ms);
    EXPECT_THAT(task.remove(), testing::AnyOf(2'147'499, 2'147'500));
  });
}

TEST_P(RevisedTimeManager, ReportsNoUnusedTimeForATaskThatHasRunOrWasNeverPrimed) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    EXPECT_EQ(task.remove(), 0);
    task.install();
    task.start(1);
    mac.idle(2ms);
    EXPECT_EQ(task.remove(), 0);
  });
}

TEST_P(RevisedTimeManager, CutsADelayToAboutADay) {
  run([](Mac& mac) {
    TimerTask task(mac, kind());
    task.start(INT32_MAX);
    EXPECT_NEAR(task.remove(), 0x53A'8FE5, 1);
  });
}

TEST(OriginalTimeManager, HasNoMicrosecondsActiveBitOrUnusedTime) {
  under(original, [](Mac& mac) {
    TimerTask task(mac);
    task.start(-50);
    EXPECT_FALSE(task.is_active());
    mac.idle(1s);
    EXPECT_THAT(task.runs, IsEmpty());
    EXPECT_EQ(task.remove(), 0);
  });
}

TEST(OriginalTimeManager, DoesNotPassTheRecordInA1) {
  under(original, [](Mac& mac) {
    TimerTask task(mac, Kind::plain, [&] { EXPECT_NE(mac.cpu.regs.a[1], task.record); });
    task.start(1);
    mac.idle(2ms);
    EXPECT_EQ(task.runs.size(), 1);
  });
}

TEST(OriginalTimeManager, CallsEvenANilRoutine) {
  const auto program = [](Mac& mac) {
    TimerTask task(mac);
    mac.cpu.store(task.routine(), nil);
    task.start(1);
    mac.idle(2ms);
  };
  // It runs the exception vectors as code, and does not get beyond them.
  expect_crash("os.version = '6.0'", program, testing::HasSubstr("at $000000"));
}

TEST(ExtendedTimeManager, AloneUsesTheLongerRecordAndOnlyAfterInsXTime) {
  for (const Manager& manager : {extended, Manager{"", "6.0.3", Kind::extended}}) {
    under(manager, [&](Mac& mac) {
      TimerTask task(mac, manager.kind);
      mac.cpu.store(task.wake_up(), 0x1234'5678);
      task.start(5);
      mac.idle(10ms);
      task.remove();
      EXPECT_THAT(task.runs, ElementsAre(just_over(5ms)));
      EXPECT_EQ(mac.cpu.load(task.wake_up()), 0x1234'5678);
      EXPECT_EQ(mac.cpu.load(task.reserved()), 0);
    });
  }
}

TEST(ExtendedTimeManager, SetsTmWakeUpWhenPrimingAndNotWhenRunning) {
  under(drift_free, [](Mac& mac) {
    TimerTask task(mac, Kind::extended);
    EXPECT_EQ(mac.cpu.load(task.wake_up()), 0);
    task.start(5);
    const std::uint32_t due = mac.cpu.load(task.wake_up());
    EXPECT_NE(due, 0);
    mac.idle(10ms);
    EXPECT_EQ(mac.cpu.load(task.wake_up()), due);
  });
}

TEST(ExtendedTimeManager, CountsFromThePresentOnceTmWakeUpIsCleared) {
  under(drift_free, [](Mac& mac) {
    TimerTask task(mac, Kind::extended);
    task.start(1);
    mac.idle(5ms);
    mac.cpu.store(task.wake_up(), 0);
    task.start(10);
    mac.idle(20ms);
    EXPECT_THAT(task.runs, ElementsAre(just_over(10ms)));
  });
}

TEST(ExtendedTimeManager, RunsATimeInThePastAtOnceAndCountsOnFromThatTime) {
  under(drift_free, [](Mac& mac) {
    TimerTask task(mac, Kind::extended);
    task.start(10);
    mac.idle(25ms);
    task.prime(10);
    mac.idle(1ms);
    task.prime(10);
    mac.idle(20ms);
    EXPECT_THAT(task.runs,
                ElementsAre(just_over(10ms), just_over(25ms, 2 * timer_slack), just_over(30ms)));
  });
}

TEST(ExtendedTimeManager, LeavesTheApplicationNoTimeWhileATaskIsAlwaysLate) {
  under(drift_free, [](Mac& mac) {
    TimerTask task(mac, Kind::extended, [&] {
      mac.work(2ms);
      if (task.runs.size() < 50) task.prime(1);
    });
    task.start(1);
    while (task.runs.empty()) mac.work(1us);
    EXPECT_EQ(task.runs.size(), 50);
  });
}

// More rounds than the 127 that System 7.1 could bear.
TEST(ExtendedTimeManager, ResumesARemovedTasksDelayWhenPrimedWithZero) {
  under(drift_free, [](Mac& mac) {
    TimerTask task(mac, Kind::extended);
    task.start(500);
    for (int round = 0; round < 300; ++round) {
      task.remove();
      mac.idle(1ms);
      task.install();
      task.prime(0);
    }
    mac.idle(500ms);
    EXPECT_THAT(task.runs, ElementsAre(just_over(500ms)));
  });
}

// Only a copy of tmWakeUp can make tasks due at the very same time.
TEST(ExtendedTimeManager, RunsTasksThatAreDueTogetherInOrderOfInstallation) {
  under(drift_free, [](Mac& mac) {
    TimerTask model(mac, Kind::extended);
    model.start(1);
    std::deque<TimerTask> tasks;
    for (const char* name : {"a", "b", "c"}) {
      tasks.emplace_back(mac, Kind::extended, noting(mac, name));
      mac.cpu.store(tasks.back().wake_up(), mac.cpu.load(model.wake_up()));
    }
    for (const int n : {1, 2, 0}) tasks[n].prime(10);
    mac.idle(20ms);
    EXPECT_THAT(mac.log, ElementsAre("a", "b", "c"));
  });
}

}  // namespace
}  // namespace macirq::test
