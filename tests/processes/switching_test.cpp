#include "tests/processes/desk.h"

namespace macirq::test::processes {
namespace {

// An event loop that counts its null events.
Code counting(Desk& d, int& count, std::uint32_t sleep) {
  return [&d, &count, sleep] {
    d.loop(sleep, [&](const std::string& event) { count += event == "null" ? 1 : 0; });
  };
}

// A task that counts each retrace, with its record and its code in either heap.
Address counting_task(Desk& d, int& count, bool system_record, bool system_code) {
  const Address task = d.block(14, system_record);
  d.cpu.poke(word(task + 4), 1);
  d.cpu.poke(pointer(task + 6), d.code_in_heap(
                                    [&d, &count, task] {
                                      d.cpu.store(word(task + 10), 1);
                                      ++count;
                                    },
                                    system_code));
  d.cpu.poke(word(task + 10), 1);
  return task;
}

struct Placing {
  bool in_slot;
  bool system_record;
  bool system_code;
};

// Whether the task runs while its owner runs, is switched out, runs again behind, and has quit.
void expect_task_runs(Placing placing, const std::vector<bool>& expected) {
  on_desk([&](Desk& d) {
    int count = 0;
    std::vector<bool> runs;
    const auto watch = [&] {
      const int before = count;
      d.box.delay(6);
      runs.push_back(count != before);
      if (runs.back()) {
        EXPECT_NEAR(count - before, 6, 1);
      }
    };
    const Psn owner = d.start("Owner", [&] {
      const Address task = counting_task(d, count, placing.system_record, placing.system_code);
      EXPECT_EQ(placing.in_slot ? d.mac.toolbox.slot_v_install(task, Slot{9})
                                : d.mac.toolbox.v_install(task),
                sw::OSErr::none);
      watch();
      d.loop(for_ever, [&](const std::string& event) {
        if (event == "null") watch();
      });
    });
    d.start("Other", [&] {
      watch();
      d.loop();
    });
    d.wake(owner);
    d.run();
    d.quit(owner);
    watch();
    EXPECT_EQ(runs, expected);
  });
}

TEST(Scheduling, SleepLastsItsTicks) {
  on_desk([](Desk& d) {
    std::vector<std::uint32_t> slept;
    d.start("A", [&] {
      d.wait();
      for (const std::uint32_t sleep : {1, 7, 30, 0}) {
        d.box.delay(1);
        const std::uint32_t before = d.ticks();
        EXPECT_EQ(d.wait(sleep), "null");
        slept.push_back(d.ticks() - before);
      }
    });
    d.run(50);
    EXPECT_THAT(slept, ElementsAre(1, 7, 30, 0));
  });
}

TEST(Scheduling, AnEventEndsTheSleepOfTheFrontProcessAlone) {
  on_desk([](Desk& d) {
    d.start("A", d.logger("A"));
    d.start("B", d.logger("B"), usual, launch_behind);
    d.after(5, [&] { d.post_key(); });
    d.run();
    EXPECT_THAT(d.log, ElementsAre("A oapp", "B oapp", "A key"));
  });
}

TEST(Scheduling, TheFrontProcessKeepsTheProcessorWhileItHasEvents) {
  on_desk([](Desk& d) {
    int turns = 0;
    std::vector<int> seen;
    d.start("Busy", counting(d, turns, 0), usual | only_background);
    d.start("A", [&] {
      d.wait();
      for (int n = 0; n < 3; ++n) d.post_key();
      turns = 0;
      for (int n = 0; n < 4; ++n) {
        d.wait(0);
        seen.push_back(turns);
      }
    });
    EXPECT_THAT(seen, ElementsAre(0, 0, 0, 1));
  });
}

TEST(Scheduling, TheFrontProcessHasEveryOtherTurn) {
  on_desk([](Desk& d) {
    std::string turns;
    for (const char name : {'B', 'C', 'F'})
      d.start({name}, [&, name] { d.loop(0, [&](const std::string&) { turns += name; }); });
    turns.clear();
    d.run(3);
    EXPECT_THAT(turns, testing::MatchesRegex("B?F?C?(FBFC){2,}F?B?F?"));
  });
}

TEST(Scheduling, GetNextEventAndEventAvailYieldAndOnlyTheFirstRemoves) {
  on_desk([](Desk& d) {
    int turns = 0;
    std::vector<int> seen;
    d.start("Busy", counting(d, turns, 0), usual | only_background);
    d.start("A", [&] {
      const auto call = [&, record = d.block(16)](std::uint16_t trap) {
        seen.push_back(d.box.function<std::uint8_t>(TrapWord{trap}, std::uint16_t{8}, record));
      };
      d.post_key();
      turns = 0;
      for (const std::uint16_t trap : {std::uint16_t{0xA971}, std::uint16_t{0xA970}}) call(trap);
      for (const std::uint16_t trap : {std::uint16_t{0xA971}, std::uint16_t{0xA970}}) call(trap);
      seen.push_back(turns);
    });
    EXPECT_THAT(seen, ElementsAre(1, 1, 0, 0, 2));
  });
}

TEST(Scheduling, OnlyThoseThatCanBackgroundGetNullEventsThere) {
  on_desk([](Desk& d) {
    int able = 0;
    int unable = 0;
    d.start("Able", counting(d, able, 5));
    d.start("Unable", counting(d, unable, 5), usual & ~can_background);
    d.start("Front", d.sleeper());
    able = unable = 0;
    d.run(50);
    EXPECT_NEAR(able, 10, 1);
    EXPECT_EQ(unable, 0);
  });
}

TEST(Scheduling, ABackgroundOnlyProcessNeverComesForward) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"));
    d.start("Daemon", d.logger("Daemon"), usual | only_background);
    d.quit(a);
    d.post_key();
    d.run();
    EXPECT_THAT(d.log, ElementsAre("A oapp", "Daemon oapp", "A quit"));
  });
}

TEST(MajorSwitch, SuspendsOneAndThenResumesTheOther) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"));
    Answer at_suspend;
    const Psn b = d.start("B", [&] {
      d.loop(for_ever, [&](const std::string& event) {
        d.log.push_back("B " + event);
        at_suspend = d.front();
      });
    });
    d.set_front(a);
    d.run();
    EXPECT_THAT(d.log, ElementsAre("A oapp", "A suspend", "B oapp", "B suspend", "A resume"));
    EXPECT_EQ(at_suspend.second, b);
  });
}

TEST(MajorSwitch, SendsNeitherEventWithoutTheFlag) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"), usual & ~suspend_resume);
    d.start("B", d.sleeper());
    d.set_front(a);
    d.run();
    EXPECT_EQ(d.front().second, a);
    EXPECT_THAT(d.log, ElementsAre("A oapp"));
  });
}

TEST(MajorSwitch, WaitsForAModalDialogWhileMinorSwitchesGoOn) {
  on_desk([](Desk& d) {
    int turns = 0;
    const Psn a = d.start("A", counting(d, turns, 1));
    const Psn b = d.start("B", [&] {
      sw::show_modal_dialog(d.os, true);
      while (d.wait() != "key") {
      }
      sw::show_modal_dialog(d.os, false);
      d.logger("B")();
    });
    EXPECT_EQ(d.set_front(a), no_err);
    turns = 0;
    d.run(10);
    EXPECT_EQ(d.front().second, b);
    EXPECT_NEAR(turns, 10, 1);
    d.post_key();
    d.run();
    EXPECT_EQ(d.front().second, a);
    EXPECT_THAT(d.log, ElementsAre("B suspend"));
  });
}

TEST(MajorSwitch, ResumesASuspendedProcessWhoseSuccessorQuitsFirst) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    d.start("B", [&] {
      d.loop(for_ever, [&](const std::string& event) {
        d.log.push_back(event);
        sw::show_modal_dialog(d.os, event == "suspend");
      });
    });
    d.set_front(a);
    d.run();
    d.quit(a);
    d.post_key();
    d.run();
    EXPECT_THAT(d.log, ElementsAre("oapp", "suspend", "key", "resume"));
  });
}

TEST(Switching, EachProcessKeepsItsGlobalsRegistersAndPatches) {
  on_desk([](Desk& d) {
    const TrapWord trap{0xA9FE};
    const auto context = [&] {
      std::vector<Address> all = {d.cpu.regs.a[5], d.mac.toolbox.get_trap_address(trap)};
      // ApplZone, TheZone, ApplLimit, CurrentA5, CurStackBase and CurApName
      for (const std::uint32_t global : {0x2AA, 0x118, 0x130, 0x904, 0x908, 0x910})
        all.push_back(d.cpu.peek(pointer(Address{global})));
      return all;
    };
    const std::vector<Address> systems = context();
    std::vector<std::vector<Address>> own;
    int checks = 0;
    const Code main = [&] {
      EXPECT_EQ(d.mac.toolbox.get_trap_address(trap), systems[1]);
      d.mac.toolbox.set_trap_address(trap, d.routine([] {}));
      const std::vector<Address> mine = own.emplace_back(context());
      d.cpu.regs.d[7] = raw(mine[0]);
      d.loop(1, [&](const std::string&) {
        EXPECT_EQ(context(), mine);
        EXPECT_EQ(d.cpu.regs.d[7], raw(mine[0]));
        ++checks;
      });
    };
    const Psn a = d.start("A", main);
    d.start("B", main);
    d.run(5);
    d.set_front(a);
    d.run(5);
    EXPECT_GE(checks, 20);
    EXPECT_EQ(context(), systems);
    ASSERT_EQ(own.size(), 2U);
    EXPECT_THAT(own[0], testing::Pointwise(testing::Ne(), own[1]));
  });
}

TEST(Switching, APatchFromBeforeAnyLaunchIsEveryones) {
  on_desk([](Desk& d) {
    const TrapWord trap{0xA9FE};
    d.mac.toolbox.set_trap_address(trap, d.routine(d.noting("patch")));
    d.start("A", [&] { d.cpu.trap(trap); });
    d.cpu.trap(trap);
    EXPECT_THAT(d.log, ElementsAre("patch", "patch"));
  });
}

TEST(OwnedVblTask, InThePartitionRunsOnlyWithItsOwner) {
  expect_task_runs({false, false, false}, {true, false, true, false});
}

TEST(OwnedVblTask, IsDisabledByWhereItsCodeIsAndNotItsRecord) {
  expect_task_runs({false, true, false}, {true, false, true, false});
}

TEST(OwnedVblTask, WithSystemCodePersistsButIsRemovedWithItsRecord) {
  expect_task_runs({false, false, true}, {true, true, true, false});
}

TEST(OwnedVblTask, WhollyInTheSystemHeapOutlivesItsOwner) {
  expect_task_runs({false, true, true}, {true, true, true, true});
}

TEST(OwnedVblTask, InASlotPersistsButIsRemovedWithItsRecordOrCode) {
  expect_task_runs({true, false, false}, {true, true, true, false});
  expect_task_runs({true, true, false}, {true, true, true, false});
  expect_task_runs({true, false, true}, {true, true, true, false});
}

TEST(OwnedVblTask, InASlotAndWhollyInTheSystemHeapOutlivesItsOwner) {
  expect_task_runs({true, true, true}, {true, true, true, true});
}

TEST(OwnedVblTask, KeepsItsCountWhileDisabled) {
  on_desk([](Desk& d) {
    int count = 0;
    Address task = nil;
    d.start("A", [&] {
      task = counting_task(d, count, false, false);
      d.cpu.poke(word(task + 10), 10);
      d.mac.toolbox.v_install(task);
      d.loop();
    });
    const int left = d.cpu.peek(word(task + 10));
    d.run(30);
    EXPECT_NEAR(left, 8, 1);  // its owner was current for two ticks
    EXPECT_EQ(d.cpu.peek(word(task + 10)), left);
  });
}

TEST(OwnedVblTask, IsRemovedWhenItsOwnerCrashes) {
  on_desk([](Desk& d) {
    int count = 0;
    const std::vector<Address> before = d.queue(Address{0x160});
    d.start("A", [&] {
      d.mac.toolbox.v_install(counting_task(d, count, false, false));
      d.mac.toolbox.sys_error(4);
    });
    EXPECT_EQ(d.queue(Address{0x160}), before);
    EXPECT_THAT(std::exchange(d.broken, {}), ElementsAre(testing::StartsWith("crash")));
  });
}

}  // namespace
}  // namespace macirq::test::processes
