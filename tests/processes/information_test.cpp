#include "tests/processes/desk.h"

namespace macirq::test::processes {
namespace {

// The result code, and the Boolean, which is 7 if it was not written.
std::pair<int, int> same_process(Desk& d, Psn one, Psn other) {
  const Address at = d.os.allocate(Bytes{18});
  d.put_psn(at, one);
  d.put_psn(at + 8, other);
  d.cpu.poke(Cell<std::uint8_t>{at + 16}, 7);
  const int result = d.dispatch(0x3D, at, at + 8, at + 16);
  return {result, d.cpu.peek(Cell<std::uint8_t>{at + 16})};
}

TEST(ProcessManager, GestaltHasTheThreeLaunchBits) {
  on_desk([](Desk& d) {
    EXPECT_EQ(d.mac.toolbox.gestalt(sw::os_type("os  ")).value_or(0) & 0b1110, 0b1110U);
  });
}

TEST(GetCurrentProcess, GivesTheCallerInFrontOrBehind) {
  on_desk([](Desk& d) {
    std::vector<Answer> seen;
    const Code main = [&] {
      seen.push_back(d.current());
      d.loop();
    };
    const Psn a = d.start("A", main);
    const Psn b = d.start("B", main, usual, launch_behind);
    EXPECT_THAT(seen, ElementsAre(Answer(no_err, a), Answer(no_err, b)));
    EXPECT_NE(a, b);
    EXPECT_GT(std::min(a, b), current_process);
  });
}

TEST(GetCurrentProcess, GivesTheSystemOutsideAnyApplication) {
  on_desk([](Desk& d) { EXPECT_EQ(d.current(), Answer(no_err, system_process)); });
}

TEST(GetCurrentProcess, GivesTheInterruptedApplicationToATask) {
  on_desk([](Desk& d) {
    Answer seen;
    d.after(10, [&] { seen = d.current(); });
    const Psn a = d.start("A", [&] { d.box.delay(3); });
    EXPECT_EQ(seen, Answer(no_err, a));
  });
}

TEST(GetNextProcess, ListsEachOnceAndEndsWithProcNotFound) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    const Psn b = d.start("B", d.sleeper(), usual | only_background);
    const Psn c = d.start("C", d.sleeper());
    ASSERT_THAT(d.processes(), testing::UnorderedElementsAre(a, b, c));
    EXPECT_EQ(d.next(d.processes().back()), Answer(proc_not_found, no_process));
  });
}

TEST(GetNextProcess, GivesProcNotFoundForAnEmptyList) {
  on_desk([](Desk& d) { EXPECT_EQ(d.next(no_process), Answer(proc_not_found, no_process)); });
}

TEST(GetNextProcess, GivesParamErrForAnInvalidNumber) {
  on_desk([](Desk& d) {
    const Psn alive = d.start("A", d.sleeper());
    const Psn dead = d.start("B", [] {});
    for (const Psn psn : {unknown_process, dead, alive | Psn{1} << 32})
      EXPECT_EQ(d.next(psn).first, param_err) << psn;
  });
}

TEST(GetProcessInformation, FillsInTheRecord) {
  on_desk([](Desk& d) {
    Address zone = nil;
    sw::File& file = d.add(
        "Paint",
        [&] {
          zone = d.cpu.peek(pointer(Address{0x2AA}));
          d.loop();
        },
        usual | 0x0830, 200 * kb);
    file.creator = sw::os_type("PNTG");
    d.run(5);
    const std::uint32_t before = d.ticks();
    const Psn psn = d.launch("Paint").psn;
    const std::uint32_t after = d.ticks();
    d.run(5);
    const Address name = d.text("");
    const Address spec = d.spec("");
    const Address info = d.information(psn, no_err, name, spec);
    const auto field = [&](int offset) { return d.cpu.peek(long_word(info + offset)); };
    EXPECT_EQ(sw::peek_string(d.cpu, name), "Paint");
    EXPECT_EQ(sw::peek_string(d.cpu, spec + 6), "Paint");
    EXPECT_EQ(d.psn_at(info + 8), psn);
    EXPECT_EQ(field(16), 0x4150'504CU);
    EXPECT_EQ(field(20), 0x504E'5447U);
    EXPECT_EQ(field(24), usual | 0x0830U);
    EXPECT_EQ(field(28), raw(zone));
    EXPECT_EQ(field(32), 200 * kb);
    EXPECT_GE(field(48), before);
    EXPECT_LE(field(48), after);
  });
}

TEST(GetProcessInformation, WritesNothingThroughNilPointers) {
  on_desk([](Desk& d) {
    const Psn psn = d.start("A", d.sleeper());
    const auto vectors = d.cpu.peek(nil, Bytes{80});
    d.information(psn);
    EXPECT_EQ(d.cpu.peek(nil, Bytes{80}), vectors);
  });
}

TEST(GetProcessInformation, FitsALongNameIn32Bytes) {
  on_desk([](Desk& d) {
    const Address name = d.text("");
    d.information(d.start(std::string(40, 'n'), d.sleeper()), no_err, name);
    EXPECT_EQ(sw::peek_string(d.cpu, name), std::string(31, 'n'));
    EXPECT_EQ(d.cpu.peek(word(name + 32)), 0);
  });
}

TEST(GetProcessInformation, FreeMemoryFallsByWhatTheApplicationAllocates) {
  on_desk([](Desk& d) {
    std::uint32_t fall = 0;
    d.start("A", [&] {
      const auto free = [&] { return d.cpu.peek(long_word(d.information(current_process) + 36)); };
      fall = free();
      d.box.new_ptr(Bytes{10'000});
      fall -= free();
    });
    EXPECT_GE(fall, 10'000U);
    EXPECT_LE(fall, 10'016U);  // with a block header
  });
}

TEST(GetProcessInformation, NamesTheLauncherOnlyWhileItIsOpen) {
  on_desk([](Desk& d) {
    Psn child = no_process;
    d.add("Child", d.sleeper());
    const Psn parent = d.start("Parent", [&] {
      child = d.launch("Child").psn;
      d.loop();
    });
    EXPECT_EQ(d.psn_at(d.information(child) + 40), parent);
    d.quit(parent);
    EXPECT_EQ(d.psn_at(d.information(child) + 40), no_process);
  });
}

TEST(GetProcessInformation, CountsTicksOfWorkAndNotOfSleep) {
  on_desk([](Desk& d) {
    const Psn psn = d.start("A", [&] {
      d.box.delay(10);
      d.loop();
    });
    d.run(30);
    EXPECT_NEAR(d.cpu.peek(long_word(d.information(psn) + 52)), 10, 1);
  });
}

TEST(GetProcessInformation, GivesParamErrForAnInvalidNumber) {
  on_desk([](Desk& d) {
    for (const Psn psn : {no_process, unknown_process, d.start("Gone", [] {})})
      d.information(psn, param_err);
  });
}

TEST(SameProcess, TellsProcessesApart) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    const Psn b = d.start("B", d.sleeper());
    EXPECT_EQ(same_process(d, a, a), std::pair(no_err, 1));
    EXPECT_EQ(same_process(d, a, b), std::pair(no_err, 0));
    EXPECT_EQ(same_process(d, a, system_process), std::pair(no_err, 0));
  });
}

TEST(SameProcess, TakesTheConstantForTheCurrentProcess) {
  on_desk([](Desk& d) {
    const Psn other = d.start("Other", d.sleeper());
    std::vector<std::pair<int, int>> seen;
    d.start("A", [&] {
      seen = {same_process(d, current_process, d.current().second),
              same_process(d, other, current_process)};
    });
    EXPECT_THAT(seen, ElementsAre(std::pair(no_err, 1), std::pair(no_err, 0)));
  });
}

TEST(SameProcess, TakesThatConstantBetweenApplicationsToo) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    EXPECT_EQ(same_process(d, current_process, d.current().second), std::pair(no_err, 1));
    EXPECT_EQ(same_process(d, a, current_process), std::pair(no_err, 0));
  });
}

TEST(SameProcess, GivesParamErrForAnInvalidNumber) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    EXPECT_EQ(same_process(d, a, unknown_process).first, param_err);
    EXPECT_EQ(same_process(d, no_process, a).first, param_err);
  });
}

TEST(GetFrontProcess, GivesTheFrontOneToABackgroundCaller) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    Answer seen;
    d.start(
        "B", [&] { seen = d.front(); }, usual, launch_behind);
    EXPECT_EQ(seen, Answer(no_err, a));
  });
}

TEST(GetFrontProcess, GivesProcNotFoundWithOnlyABackgroundProcess) {
  on_desk([](Desk& d) {
    d.start("Daemon", d.sleeper(), usual | only_background);
    EXPECT_EQ(d.front().first, proc_not_found);
  });
}

TEST(GetFrontProcess, GivesParamErrWithoutItsHiddenArgument) {
  on_desk([](Desk& d) {
    d.start("A", d.sleeper());
    EXPECT_EQ(d.dispatch(0x39, d.block(8), nil), param_err);
  });
}

TEST(SetFrontProcess, TakesEffectAtTheFrontProcessesNextEventCall) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    Answer meanwhile;
    const Psn b = d.start("B", [&] {
      EXPECT_EQ(d.set_front(a), no_err);
      d.box.delay(3);
      meanwhile = d.front();
      d.loop();
    });
    d.run();
    EXPECT_EQ(meanwhile, Answer(no_err, b));
    EXPECT_EQ(d.front(), Answer(no_err, a));
  });
}

TEST(SetFrontProcess, LetsABackgroundProcessBringItselfForward) {
  on_desk([](Desk& d) {
    d.start("A", d.sleeper());
    const Psn b = d.start(
        "B",
        [&] {
          d.set_front(current_process);
          d.loop();
        },
        usual, launch_behind);
    EXPECT_EQ(d.front(), Answer(no_err, b));
  });
}

TEST(SetFrontProcess, SendsNoEventToOneThatIsInFrontAlready) {
  on_desk([](Desk& d) {
    EXPECT_EQ(d.set_front(d.start("A", d.logger("A"))), no_err);
    d.run();
    EXPECT_THAT(d.log, ElementsAre("A oapp"));
  });
}

TEST(SetFrontProcess, GivesProcNotFoundAndChangesNothing) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    EXPECT_EQ(d.set_front(unknown_process), proc_not_found);
    d.run();
    EXPECT_EQ(d.front().second, a);
  });
}

TEST(SetFrontProcess, GivesAppIsDaemonAndChangesNothing) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    EXPECT_EQ(d.set_front(d.start("Daemon", d.sleeper(), usual | only_background)), app_is_daemon);
    d.run();
    EXPECT_EQ(d.front().second, a);
  });
}

TEST(WakeUpProcess, EndsOneSleepWithANullEvent) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"));
    EXPECT_EQ(d.wake(a), no_err);
    d.run(10);
    EXPECT_THAT(d.log, ElementsAre("A oapp", "A null"));
  });
}

TEST(WakeUpProcess, WorksFromInterruptTimeAndLeavesTheProcessBehind) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    Time asked{};
    Time woke{};
    const Psn b = d.start(
        "B", [&] { d.loop(for_ever, [&](const std::string&) { woke = d.cpu.time(); }); }, usual,
        launch_behind);
    d.after(20, [&] {
      asked = d.cpu.time();
      EXPECT_EQ(d.wake(b), no_err);
    });
    d.run(5);
    EXPECT_GT(woke, asked);
    EXPECT_LT(woke - asked, std::chrono::milliseconds(5));  // it does not wait for a tick
    EXPECT_EQ(d.front().second, a);
  });
}

TEST(WakeUpProcess, DoesNotPreemptTheRunningProcess) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"));
    d.take_log();
    d.start(
        "B",
        [&] {
          d.wake(a);
          d.box.delay(3);
          d.log.emplace_back("B yields");
          d.loop();
        },
        usual, launch_behind);
    d.run();
    EXPECT_THAT(d.log, ElementsAre("B yields", "A null"));
  });
}

TEST(WakeUpProcess, GivesProcNotFoundForAnInvalidNumber) {
  on_desk([](Desk& d) {
    EXPECT_EQ(d.wake(unknown_process), proc_not_found);
    EXPECT_EQ(d.wake(d.start("Gone", [] {})), proc_not_found);
  });
}

}  // namespace
}  // namespace macirq::test::processes
