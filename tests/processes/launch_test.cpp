#include "tests/processes/desk.h"

namespace macirq::test::processes {
namespace {

constexpr std::uint16_t launch_use_minimum = launch_continue | 0x0400;
constexpr std::uint32_t megabyte = 1024 * kb;

std::uint32_t partition_size(Desk& d, Psn psn) {
  return d.cpu.peek(long_word(d.information(psn) + 32));
}

std::uint32_t largest_partition(Desk& d) {
  d.add(
      "Huge", [] {}, usual, 1000 * megabyte);
  return d.launch("Huge").available;
}

TEST(LaunchApplication, GivesTheSizesAndStartsItAtTheNextEventCall) {
  on_desk([](Desk& d) {
    d.add("Child", d.logger("Child"), usual, 300 * kb, 100 * kb);
    Launched child{};
    d.start("Parent", [&] {
      child = d.launch("Child");
      d.box.delay(2);
      d.log.emplace_back("Parent goes on");
      d.loop();
    });
    d.run();
    EXPECT_EQ(child.result, no_err);
    EXPECT_EQ(child.preferred, 300 * kb);
    EXPECT_EQ(child.minimum, 100 * kb);
    EXPECT_EQ(partition_size(d, child.psn), 300 * kb);
    EXPECT_EQ(d.front().second, child.psn);
    EXPECT_THAT(d.log, ElementsAre("Parent goes on", "Child oapp"));
  });
}

TEST(LaunchApplication, PutsTheHeapTheStackAndTheA5WorldInThePartition) {
  on_desk([](Desk& d) {
    std::vector<Address> upwards;
    d.start("A", [&] {
      const Address first = d.cpu.peek(pointer(d.information(current_process) + 28));
      upwards = {first,
                 d.block(16),
                 d.cpu.regs.sp(),
                 d.cpu.regs.a[5] - 1024,
                 d.box.jump_table_entry(0),
                 first + 128 * kb};
    });
    EXPECT_EQ(upwards.size(), 6U);
    EXPECT_TRUE(std::is_sorted(upwards.begin(), upwards.end()));
  });
}

TEST(LaunchApplication, PrefersSizeResourceZero) {
  on_desk([](Desk& d) {
    d.add("A", d.sleeper())
        .resources.push_back({sw::os_type("SIZE"), 0, {0x50, 0xC0, 0, 3, 0, 0, 0, 2, 0, 0}});
    const Launched a = d.launch("A");
    EXPECT_EQ(a.preferred, 0x3'0000U);
    EXPECT_EQ(a.minimum, 0x2'0000U);
  });
}

TEST(LaunchApplication, BringsAnOpenOneForwardAndGivesNoSizes) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.sleeper());
    d.start("B", d.sleeper());
    const Launched again = d.launch("A");
    d.run();
    EXPECT_EQ(Answer(again.result, again.psn), Answer(no_err, a));
    EXPECT_EQ(again.preferred | again.minimum, 0U);
    EXPECT_EQ(d.front().second, a);
    EXPECT_EQ(d.processes().size(), 2U);
  });
}

TEST(LaunchApplication, EndsTheCallerWithoutLaunchContinue) {
  on_desk([](Desk& d) {
    d.add("Child", d.logger("Child"));
    d.start("Parent", [&] {
      d.launch("Child", 0);
      d.log.emplace_back("returned");
    });
    d.run();
    EXPECT_THAT(d.log, ElementsAre("Child oapp"));
    EXPECT_THAT(d.processes(), ElementsAre(d.front().second));
  });
}

TEST(LaunchApplication, EndsTheCallerWithoutLaunchContinueEvenIfItFails) {
  on_desk([](Desk& d) {
    d.start("Parent", [&] {
      d.log.emplace_back("began");
      d.launch("Missing", 0);
      d.log.emplace_back("returned");
    });
    EXPECT_THAT(d.log, ElementsAre("began"));
    EXPECT_THAT(d.processes(), IsEmpty());
  });
}

TEST(LaunchApplication, FillsInTheFileFlagsOnlyWithLaunchNoFileFlags) {
  on_desk([](Desk& d) {
    d.add("A", d.sleeper());
    d.add("B", d.sleeper());
    EXPECT_EQ(d.launch("A").file_flags, 0x5555);
    EXPECT_EQ(d.launch("B", launch_continue | 0x0800).file_flags, 0);
  });
}

TEST(LaunchApplication, TakesWhatThereIsWithLaunchUseMinimum) {
  on_desk([](Desk& d) {
    const std::uint32_t room = largest_partition(d);
    d.add("A", d.sleeper(), usual, room + megabyte, 100 * kb);
    EXPECT_EQ(d.launch("A").result, -108);
    const Launched a = d.launch("A", launch_use_minimum);
    ASSERT_EQ(a.result, no_err);
    EXPECT_EQ(partition_size(d, a.psn), room);
  });
}

TEST(LaunchApplication, TakesNoMoreThanThePreferredSizeWithLaunchUseMinimum) {
  on_desk([](Desk& d) {
    d.add("A", d.sleeper(), usual, 300 * kb, 100 * kb);
    EXPECT_EQ(partition_size(d, d.launch("A", launch_use_minimum).psn), 300 * kb);
  });
}

TEST(LaunchApplication, LeavesItBehindWithLaunchDontSwitch) {
  on_desk([](Desk& d) {
    const Psn a = d.start("A", d.logger("A"));
    d.start("B", d.logger("B"), usual, launch_behind);
    EXPECT_EQ(d.front().second, a);
    EXPECT_THAT(d.log, ElementsAre("A oapp", "B oapp"));
  });
}

TEST(LaunchApplication, GivesAppIsDaemonWithLaunchInhibitDaemon) {
  on_desk([](Desk& d) {
    d.add("Daemon", d.sleeper(), usual | only_background);
    d.add("A", d.sleeper());
    EXPECT_EQ(d.launch("Daemon", launch_continue | 0x0080).result, app_is_daemon);
    EXPECT_THAT(d.processes(), IsEmpty());
    EXPECT_EQ(d.launch("A", launch_continue | 0x0080).result, no_err);
    EXPECT_EQ(d.launch("Daemon").result, no_err);
  });
}

TEST(LaunchApplication, GivesMemFullErrAndTheSizeThatWouldFit) {
  on_desk([](Desk& d) {
    const std::uint32_t room = largest_partition(d);
    d.add("Over", d.sleeper(), usual, room + 16);
    d.add("Fits", d.sleeper(), usual, room);
    const Launched over = d.launch("Over", launch_use_minimum);
    EXPECT_EQ(over.result, -108);
    EXPECT_EQ(over.preferred | over.minimum, 0U);
    EXPECT_EQ(over.available, room);
    EXPECT_EQ(d.launch("Fits").result, no_err);
  });
}

TEST(LaunchApplication, GivesMemFullErrForTheLargestSizeOfAll) {
  on_desk([](Desk& d) {
    d.add("A", d.sleeper(), usual, 0xFFFF'FFFF);
    EXPECT_EQ(d.launch("A").result, -108);
  });
}

TEST(LaunchApplication, GivesMemFragErrWhenTheRoomIsInPieces) {
  on_desk([](Desk& d) {
    const std::uint32_t room = largest_partition(d);
    const Psn low = d.start("Low", d.sleeper());
    d.start("Middle", d.sleeper());
    d.quit(low);
    d.add("A", d.sleeper(), usual, room - 192 * kb);
    EXPECT_EQ(d.launch("A").result, -601);
  });
}

TEST(LaunchApplication, GivesAppModeErrIn32BitModeUnlessItIsClean) {
  on_desk([](Desk& d) {
    d.add("Dirty", d.sleeper(), usual & ~clean);
    d.add("Clean", d.sleeper());
    d.mac.toolbox.swap_mmu_mode(Addressing::bits32);
    EXPECT_EQ(d.launch("Dirty").result, -602);
    EXPECT_EQ(d.launch("Clean").result, no_err);
    d.mac.toolbox.swap_mmu_mode(Addressing::bits24);
    EXPECT_EQ(d.launch("Dirty").result, no_err);
  });
}

TEST(LaunchApplication, GivesAppMemFullErrForAPartitionThatCannotHoldIt) {
  on_desk([](Desk& d) {
    d.add("A", d.sleeper(), usual, kb);  // its globals alone are that large
    EXPECT_EQ(d.launch("A").result, -605);
    EXPECT_THAT(d.processes(), IsEmpty());
  });
}

TEST(LaunchApplication, RefusesAMissingFileAndOneWithNoCode) {
  on_desk([](Desk& d) {
    d.mac.disk.files.push_back({"Letter"});
    EXPECT_EQ(d.launch("Missing").result, -43);
    EXPECT_EQ(d.launch("Letter").result, -192);
  });
}

TEST(LaunchApplication, SendsItsParametersInPlaceOfOpenApplication) {
  on_desk([](Desk& d) {
    const Address parameters = d.block(28);
    d.cpu.poke(parameters + 10, {'o', 'd', 'o', 'c', 0, 0, 0, 0, 0, 99, 0, 0, 0, 4, 1, 2, 3, 4});
    const Address got = d.block(12);
    d.cpu.poke(long_word(got + 8), 4);
    d.add("A", [&] {
      d.log.push_back(d.wait());
      EXPECT_EQ(d.dispatch(0x33, d.block(252), got, got + 4, got + 8), no_err);
      d.log.push_back(d.wait(0));
    });
    d.launch("A", launch_continue, parameters);
    d.run();
    EXPECT_THAT(d.log, ElementsAre("odoc", "null"));
    EXPECT_THAT(d.cpu.peek(got, Bytes{12}), ElementsAre(0, 0, 0, 99, 1, 2, 3, 4, 0, 0, 0, 4));
  });
}

TEST(LaunchDeskAccessory, MakesTheNamedDriverAProcessInFront) {
  on_desk([](Desk& d) {
    d.start("A", d.sleeper());
    d.mac.disk.files.push_back({"Tools",
                                sw::os_type("dfil"),
                                sw::os_type("movr"),
                                {d.driver("Clock", 12), d.driver("Puzzle", 13)}});
    EXPECT_EQ(d.launch_accessory(d.spec("Tools"), d.text("Puzzle")), no_err);
    d.run();
    const Address name = d.text("");
    const Address info = d.information(d.front().second, no_err, name);
    EXPECT_EQ(sw::peek_string(d.cpu, name), "Puzzle");
    EXPECT_NE(d.cpu.peek(long_word(info + 24)) & 0x2'0000, 0U);
    d.quit(d.front().second);
    EXPECT_THAT(d.log, ElementsAre("Puzzle open", "Puzzle close"));
    EXPECT_EQ(d.processes().size(), 1U);
  });
}

TEST(LaunchDeskAccessory, TakesTheFirstForNoNameAndBringsAnOpenOneForward) {
  on_desk([](Desk& d) {
    d.mac.disk.files.push_back({"Tools", {}, {}, {d.driver("Clock", 12), d.driver("Puzzle", 13)}});
    d.launch_accessory(d.spec("Tools"), nil);
    d.run();
    const Psn clock = d.front().second;
    d.start("A", d.sleeper());
    EXPECT_EQ(d.launch_accessory(d.spec("Tools"), nil), no_err);
    d.run();
    EXPECT_EQ(d.front().second, clock);
    EXPECT_THAT(d.log, ElementsAre("Clock open"));
  });
}

TEST(LaunchDeskAccessory, SharesTheHeapOfAnApplicationThatHasItsFileOpen) {
  on_desk([](Desk& d) {
    d.add("A", [&] {
       EXPECT_EQ(d.launch_accessory(nil, d.text("Help")), no_err);
       d.loop();
     }).resources.push_back(d.driver("Help", 12, 0x1000));
    const Psn a = d.launch("A").psn;
    d.run();
    EXPECT_THAT(d.processes(), ElementsAre(a));
    d.quit(a);
    EXPECT_THAT(d.log, ElementsAre("Help open", "Help control -1"));
  });
}

TEST(LaunchDeskAccessory, GivesResNotFound) {
  on_desk([](Desk& d) {
    d.mac.disk.files.push_back({"Tools", {}, {}, {d.driver("Clock", 12)}});
    d.mac.disk.files.push_back({"Empty"});
    EXPECT_EQ(d.launch_accessory(d.spec("Tools"), d.text("Puzzle")), -192);
    EXPECT_EQ(d.launch_accessory(d.spec("Empty"), nil), -192);
    EXPECT_EQ(d.launch_accessory(nil, d.text("Clock")), -192);
    EXPECT_THAT(d.processes(), IsEmpty());
  });
}

}  // namespace
}  // namespace macirq::test::processes
