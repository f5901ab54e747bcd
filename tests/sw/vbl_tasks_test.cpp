// Inside Macintosh: Processes, chapter 4: the rules that the system queue and a slot's share.
#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

enum class Queue : bool { system, slot };

class VblTasks : public testing::TestWithParam<Queue> {
 protected:
  static bool in_slot() { return GetParam() == Queue::slot; }

  static std::int16_t install(Mac& mac, Address task) {
    return raw(in_slot() ? mac.toolbox.slot_v_install(task, video_slot)
                         : mac.toolbox.v_install(task));
  }
  static std::int16_t remove(Mac& mac, Address task) {
    return raw(in_slot() ? mac.toolbox.slot_v_remove(task, video_slot)
                         : mac.toolbox.v_remove(task));
  }
  static Address header(Mac& mac) {
    return in_slot() ? mac.cpu.peek(pointer_at(Address{0xD10})) : Address{0x160};
  }
  static bool queued(Mac& mac, Address task) {
    const std::vector<Address> tasks = elements_of(mac, header(mac));
    return std::count(tasks.begin(), tasks.end(), task) == 1;
  }

  /// Lets interrupts come. Returns what tasks logged in each, with "." for nothing.
  static std::string pass(Mac& mac, int interrupts) {
    std::string history;
    for (int n = 0; n < interrupts; ++n) {
      (in_slot() ? pass_frames : pass_ticks)(mac, 1);
      if (n > 0) history += ' ';
      if (mac.log.empty()) history += '.';
      for (const std::string& note : mac.log) history += note;
      mac.log.clear();
    }
    return history;
  }

  /// Begins just after an interrupt, so that none comes while the program sets up.
  static void after_interrupt(const Program& program) {
    on_mac([&](Mac& mac) {
      pass(mac, 1);
      program(mac);
    });
  }
};

INSTANTIATE_TEST_SUITE_P(, VblTasks, testing::Values(Queue::system, Queue::slot),
                         [](const auto& test) {
                           return test.param == Queue::system ? "System" : "Slot";
                         });

TEST_P(VblTasks, CountDownByOneAtEachInterrupt) {
  after_interrupt([](Mac& mac) {
    const Address task = vbl_record(mac, 300, [] {});
    EXPECT_EQ(install(mac, task), no_err);
    for (int count = 300; count > 250; --count) {
      ASSERT_EQ(mac.cpu.load(word_at(task + 10)), count);
      pass(mac, 1);
    }
  });
}

TEST_P(VblTasks, RunWhenTheCountReachesZero) {
  after_interrupt([](Mac& mac) {
    install(mac, vbl_record(mac, 3, noting(mac, "c")));
    install(mac, vbl_record(mac, 1, noting(mac, "a")));
    EXPECT_EQ(pass(mac, 7), "a . c . . . .");
  });
}

TEST_P(VblTasks, GetTheirRecordInA0) {
  after_interrupt([](Mac& mac) {
    std::vector<Address> seen;
    const auto note_a0 = [&] { seen.push_back(mac.cpu.regs.a[0]); };
    const std::vector<Address> tasks{vbl_record(mac, 1, note_a0), vbl_record(mac, 1, note_a0)};
    for (const Address task : tasks) install(mac, task);
    pass(mac, 1);
    EXPECT_EQ(seen, tasks);
  });
}

TEST_P(VblTasks, RepeatIfTheySetTheirCountAgain) {
  after_interrupt([](Mac& mac) {
    install(mac, repeating_vbl_record(mac, 3, noting(mac, "a")));
    EXPECT_EQ(pass(mac, 9), ". . a . . a . . a");
  });
}

TEST_P(VblTasks, RunAtMostOnceAnInterrupt) {
  after_interrupt([](Mac& mac) {
    install(mac, repeating_vbl_record(mac, 1, noting(mac, "a")));
    EXPECT_EQ(pass(mac, 3), "a a a");
  });
}

TEST_P(VblTasks, RunInOrderOfInstallation) {
  after_interrupt([](Mac& mac) {
    const Address a = repeating_vbl_record(mac, 1, noting(mac, "a"));
    const Address b = repeating_vbl_record(mac, 1, noting(mac, "b"));
    const Address c = repeating_vbl_record(mac, 1, noting(mac, "c"));
    for (const Address task : {b, c, a}) install(mac, task);
    EXPECT_EQ(pass(mac, 2), "bca bca");
  });
}

TEST_P(VblTasks, LeaveTheQueueIfTheyLeaveTheirCountAtZero) {
  after_interrupt([](Mac& mac) {
    const Address once = vbl_record(mac, 1, noting(mac, "a"));
    install(mac, once);
    install(mac, repeating_vbl_record(mac, 1, noting(mac, "b")));
    install(mac, vbl_record(mac, 1, noting(mac, "c")));
    EXPECT_EQ(pass(mac, 2), "abc b");
    EXPECT_FALSE(queued(mac, once));
    EXPECT_EQ(remove(mac, once), q_err);
  });
}

TEST_P(VblTasks, NeverRunIfInstalledWithACountOfZero) {
  after_interrupt([](Mac& mac) {
    const Address task = vbl_record(mac, 0, noting(mac, "a"));
    EXPECT_EQ(install(mac, task), no_err);
    EXPECT_EQ(pass(mac, 3), ". . .");
    EXPECT_EQ(mac.cpu.load(word_at(task + 10)), 0);
    EXPECT_TRUE(queued(mac, task));
  });
}

TEST_P(VblTasks, SleepWhileTheirCountIsZeroAndWakeWhenItIsSet) {
  after_interrupt([](Mac& mac) {
    const Address task = repeating_vbl_record(mac, 1, noting(mac, "a"));
    install(mac, task);
    mac.cpu.store(word_at(task + 10), 0);
    EXPECT_EQ(pass(mac, 3), ". . .");
    mac.cpu.store(word_at(task + 10), 2);
    EXPECT_EQ(pass(mac, 3), ". a a");
  });
}

TEST_P(VblTasks, AreDelayedOnceByTheirPhase) {
  after_interrupt([](Mac& mac) {
    install(mac, repeating_vbl_record(mac, 3, noting(mac, "a"), 0));
    install(mac, repeating_vbl_record(mac, 3, noting(mac, "b"), 1));
    install(mac, repeating_vbl_record(mac, 3, noting(mac, "c"), 2));
    EXPECT_EQ(pass(mac, 11), ". . a b c a b c a b c");
  });
}

TEST_P(VblTasks, StopWhenRemovedAndCanBeInstalledAgain) {
  after_interrupt([](Mac& mac) {
    const Address a = repeating_vbl_record(mac, 1, noting(mac, "a"));
    install(mac, a);
    install(mac, repeating_vbl_record(mac, 1, noting(mac, "b")));
    EXPECT_EQ(remove(mac, a), no_err);
    EXPECT_EQ(pass(mac, 2), "b b");
    install(mac, a);
    EXPECT_EQ(pass(mac, 2), "ba ba");
  });
}

TEST_P(VblTasks, DoNotRunOnceAnEarlierTaskHasRemovedThem) {
  after_interrupt([](Mac& mac) {
    const Address b = vbl_record(mac, 1, noting(mac, "b"));
    install(mac, vbl_record(mac, 1, [&] { remove(mac, b); }));
    install(mac, b);
    install(mac, vbl_record(mac, 1, noting(mac, "c")));
    EXPECT_EQ(pass(mac, 2), "c .");
  });
}

TEST_P(VblTasks, GiveQErrIfRemovedWhenNotQueued) {
  after_interrupt([](Mac& mac) {
    const Address task = vbl_record(mac, 5, [] {});
    EXPECT_EQ(remove(mac, task), q_err);
    install(mac, task);
    EXPECT_EQ(remove(mac, task), no_err);
    EXPECT_EQ(remove(mac, task), q_err);
  });
}

TEST_P(VblTasks, AreNotInstalledIfOfAnotherType) {
  after_interrupt([](Mac& mac) {
    const Address task = vbl_record(mac, 2, noting(mac, "a"), 1);
    mac.cpu.store(word_at(task + 4), 7);
    EXPECT_EQ(install(mac, task), v_typ_err);
    EXPECT_FALSE(queued(mac, task));
    EXPECT_EQ(mac.cpu.load(word_at(task + 10)), 2);
  });
}

TEST_P(VblTasks, AreNotRemovedIfOfAnotherType) {
  after_interrupt([](Mac& mac) {
    const Address task = vbl_record(mac, 5, [] {});
    install(mac, task);
    mac.cpu.store(word_at(task + 4), 7);
    EXPECT_EQ(remove(mac, task), v_typ_err);
    EXPECT_TRUE(queued(mac, task));
  });
}

// By Apple's errata, the system queue's is 0 and not the 1 of the book.
TEST_P(VblTasks, RunAtMask0InTheSystemQueueAndMask2InASlots) {
  after_interrupt([](Mac& mac) {
    install(mac, vbl_record(mac, 1, [&] { mac.log.push_back(std::to_string(current_mask(mac))); }));
    EXPECT_EQ(pass(mac, 1), in_slot() ? "2" : "0");
  });
}

TEST_P(VblTasks, SetBit14OfTheQueuesFlagsWhileTheyRun) {
  after_interrupt([](Mac& mac) {
    std::int16_t flags = 0;
    install(mac, vbl_record(mac, 1, [&] { flags = mac.cpu.load(word_at(header(mac))); }));
    pass(mac, 1);
    EXPECT_EQ(flags, 0x4000);
    EXPECT_EQ(mac.cpu.load(word_at(header(mac))), 0);
  });
}

TEST_P(VblTasks, AreNotCountedWhileTheQueueIsBusy) {
  after_interrupt([](Mac& mac) {
    install(mac, vbl_record(mac, 2, noting(mac, "a")));
    mac.cpu.store(word_at(header(mac)), 0x4000);
    EXPECT_EQ(pass(mac, 3), ". . .");
    mac.cpu.store(word_at(header(mac)), 0);
    EXPECT_EQ(pass(mac, 3), ". a .");
  });
}

TEST_P(VblTasks, MissAllButOneOfTheInterruptsThatComeWhileMasked) {
  after_interrupt([](Mac& mac) {
    install(mac, repeating_vbl_record(mac, 1, noting(mac, "a")));
    mac.cpu.set_mask(Level{2});
    mac.idle(68ms);  // four interrupts at either rate, and well short of the fifth
    EXPECT_THAT(mac.log, IsEmpty());
    mac.cpu.set_mask(Level::none);
    mac.idle(1ms);
    EXPECT_THAT(mac.log, ElementsAre("a"));
  });
}

TEST_P(VblTasks, MayDestroyD0ToD3AndA0ToA3) {
  after_interrupt([](Mac& mac) {
    install(mac, vbl_record(mac, 1, [&] { spoil_scratch_registers(mac); }));
    install(mac, vbl_record(mac, 1, noting(mac, "next")));
    const Registers before = mark_registers(mac);
    EXPECT_EQ(pass(mac, 1), "next");
    EXPECT_EQ(changed_registers(mac, before), "");
  });
}

// 1.5 s hold 90.2 periods of 60.15 Hz, and 100 of 66.67 Hz.
TEST_P(VblTasks, RunAtTheTicksRateInTheSystemQueueAndTheScreensInASlots) {
  after_interrupt([](Mac& mac) {
    install(mac, repeating_vbl_record(mac, 1, noting(mac, "a")));
    mac.idle(1500ms);
    EXPECT_EQ(mac.log.size(), in_slot() ? 100 : 90);
  });
}

}  // namespace
}  // namespace macirq::test
