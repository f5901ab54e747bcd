// Inside Macintosh: Processes, chapter 6, with Apple's errata and its note on deferred tasks.
#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr Address dt_queue{0xD92};

enum class Entry : bool { trap, vector };

class DeferredTasks : public testing::TestWithParam<Entry> {
 protected:
  static std::int16_t install(Mac& mac, Address task) {
    return raw(GetParam() == Entry::trap ? mac.toolbox.dt_install(task)
                                         : mac.toolbox.dt_install_direct(task));
  }

  static void defer(Mac& mac, Code code) {
    EXPECT_EQ(install(mac, deferred_record(mac, std::move(code))), no_err);
  }

  /// With no interrupts but the program's own.
  static void on_quiet_mac(const Program& program) {
    on_mac([&](Mac& mac) {
      silence_machine(mac);
      program(mac);
    });
  }
};

INSTANTIATE_TEST_SUITE_P(, DeferredTasks, testing::Values(Entry::trap, Entry::vector),
                         [](const auto& test) {
                           return test.param == Entry::trap ? "ByTrap" : "ByVector";
                         });

TEST_P(DeferredTasks, AreOnlyQueuedByDTInstall) {
  on_quiet_mac([](Mac& mac) {
    const Address first = deferred_record(mac, noting(mac, "first"));
    const Address second = deferred_record(mac, noting(mac, "second"));
    EXPECT_EQ(install(mac, first), no_err);
    EXPECT_EQ(install(mac, second), no_err);
    mac.idle(50ms);
    EXPECT_THAT(elements_of(mac, dt_queue), ElementsAre(first, second));
    EXPECT_THAT(mac.log, IsEmpty());
  });
}

TEST_P(DeferredTasks, AreRefusedWithVTypErrIfOfAnotherType) {
  on_quiet_mac([](Mac& mac) {
    const Address task = deferred_record(mac, noting(mac, "task"));
    for (const int type : {0, 1, 6, 8, 0x107}) {
      mac.cpu.store(word_at(task + 4), static_cast<std::int16_t>(type));
      at_level_4(mac, [&] { EXPECT_EQ(install(mac, task), v_typ_err) << "type " << type; });
    }
    EXPECT_THAT(elements_of(mac, dt_queue), IsEmpty());
    EXPECT_THAT(mac.log, IsEmpty());
  });
}

TEST_P(DeferredTasks, AreQueuedWithInterruptsOffAndTheCallersMaskKept) {
  on_quiet_mac([](Mac& mac) {
    const Address task = deferred_record(mac, [] {});
    mac.cpu.set_mask(Level{2});
    mac.events.on<MaskChange>([&mac](const MaskChange& change) {
      const bool queued = !elements_of(mac, dt_queue).empty();
      mac.log.push_back(std::to_string(raw(change.mask)) + (queued ? ", queued" : ", empty"));
    });
    install(mac, task);
    EXPECT_THAT(mac.log, ElementsAre("7, empty", "2, queued"));
  });
}

TEST_P(DeferredTasks, RunAfterTheHandlerAndBeforeTheInterruptedCode) {
  on_quiet_mac([](Mac& mac) {
    at_level_4(mac, [&] {
      defer(mac, noting(mac, "task"));
      mac.work(1ms);
      mac.log.emplace_back("handler ends");
    });
    EXPECT_THAT(mac.log, ElementsAre("handler ends", "task"));
  });
}

TEST_P(DeferredTasks, RunAtTheEndOfAnInterruptOfAnyLevel) {
  on_quiet_mac([](Mac& mac) {
    defer(mac, noting(mac, "after level 4"));
    at_level_4(mac, [] {});
    EXPECT_EQ(mac.log.size(), 1);

    handle_slot(mac, card_slot, [] {});
    defer(mac, noting(mac, "after level 2"));
    request_on(mac, mac.board.nmrq_n(card_slot));
    EXPECT_EQ(mac.log.size(), 2);

    defer(mac, noting(mac, "after level 1"));
    mac.cpu.store(sw::via_register(mac.os.model.via1, via::Register::enables),
                  via::summary | via::bit(via::Source::ca1));
    pass_ticks(mac, 1);
    EXPECT_EQ(mac.log.size(), 3);
  });
}

TEST_P(DeferredTasks, RunAtMaskZero) {
  on_quiet_mac([](Mac& mac) {
    std::vector<int> masks;
    const auto note_mask = [&] { masks.push_back(current_mask(mac)); };
    at_level_4(mac, [&] {
      defer(mac, note_mask);
      defer(mac, note_mask);
      note_mask();
    });
    EXPECT_THAT(masks, ElementsAre(4, 0, 0));
  });
}

TEST_P(DeferredTasks, GetTheirParameterInA1) {
  on_quiet_mac([](Mac& mac) {
    std::vector<std::uint32_t> seen;
    const auto note_a1 = [&] { seen.push_back(raw(mac.cpu.regs.a[1])); };
    at_level_4(mac, [&] {
      install(mac, deferred_record(mac, note_a1, Address{0xFEDC'BA98}));
      install(mac, deferred_record(mac, note_a1, nil));
    });
    EXPECT_THAT(seen, ElementsAre(0xFEDC'BA98, 0));
  });
}

TEST_P(DeferredTasks, RunOnceForEachInstallation) {
  on_quiet_mac([](Mac& mac) {
    const Address task = deferred_record(mac, noting(mac, "task"));
    at_level_4(mac, [&] { install(mac, task); });
    at_level_4(mac, [] {});
    EXPECT_EQ(mac.log.size(), 1);
    at_level_4(mac, [&] { install(mac, task); });
    EXPECT_EQ(mac.log.size(), 2);
  });
}

TEST_P(DeferredTasks, LeaveTheQueueBeforeTheyBegin) {
  on_quiet_mac([](Mac& mac) {
    std::vector<std::vector<Address>> queues;
    const auto note_queue = [&] { queues.push_back(elements_of(mac, dt_queue)); };
    const Address second = deferred_record(mac, note_queue);
    at_level_4(mac, [&] {
      defer(mac, note_queue);
      install(mac, second);
    });
    EXPECT_THAT(queues, ElementsAre(ElementsAre(second), IsEmpty()));
  });
}

TEST_P(DeferredTasks, OwnTheirRecordAgainOnceEntered) {
  on_quiet_mac([](Mac& mac) {
    Address task = nil;
    task = deferred_record(mac, [&] {
      mac.log.emplace_back("old routine");
      mac.cpu.store(pointer_at(task + 8), new_routine(mac, noting(mac, "new routine")));
      install(mac, task);
    });
    at_level_4(mac, [&] {
      install(mac, task);
      defer(mac, noting(mac, "other"));
    });
    EXPECT_THAT(mac.log, ElementsAre("old routine", "other", "new routine"));
  });
}

TEST_P(DeferredTasks, RunInOrderOfInstallationWhateverTheLevel) {
  on_quiet_mac([](Mac& mac) {
    handle_slot(mac, card_slot, [&] {
      defer(mac, noting(mac, "from 2"));
      at_level_4(mac, [&] { defer(mac, noting(mac, "from 4")); });
      defer(mac, noting(mac, "from 2 again"));
    });
    defer(mac, noting(mac, "from 0"));
    request_on(mac, mac.board.nmrq_n(card_slot));
    EXPECT_THAT(mac.log, ElementsAre("from 0", "from 2", "from 4", "from 2 again"));
  });
}

TEST_P(DeferredTasks, WaitUntilTheMaskReturnsToZero) {
  on_quiet_mac([](Mac& mac) {
    handle_slot(mac, card_slot, [&] {
      at_level_4(mac, [&] { defer(mac, noting(mac, "task")); });
      mac.log.emplace_back("back at level 2");
    });
    request_on(mac, mac.board.nmrq_n(card_slot));
    EXPECT_THAT(mac.log, ElementsAre("back at level 2", "task"));
  });
}

// The chapter's example, in which an application's mask strands a serial handler's tasks.
TEST_P(DeferredTasks, FromLevel4UnderMask2WaitForAnInterruptAfterTheMaskDrops) {
  on_quiet_mac([](Mac& mac) {
    mac.cpu.set_mask(Level{2});
    at_level_4(mac, [&] { defer(mac, noting(mac, "first")); });
    at_level_4(mac, [&] { defer(mac, noting(mac, "second")); });
    EXPECT_EQ(current_mask(mac), 2);
    EXPECT_EQ(elements_of(mac, dt_queue).size(), 2);

    mac.cpu.set_mask(Level::none);
    mac.idle(50ms);
    EXPECT_THAT(mac.log, IsEmpty());

    at_level_4(mac, noting(mac, "handler again"));
    EXPECT_THAT(mac.log, ElementsAre("handler again", "first", "second"));
  });
}

TEST_P(DeferredTasks, AreHeldBackByAnyMaskAboveZero) {
  on_quiet_mac([](Mac& mac) {
    defer(mac, noting(mac, "task"));
    for (const Level mask : {Level{1}, Level{2}, Level{3}}) {
      mac.cpu.set_mask(mask);
      at_level_4(mac, [] {});
    }
    EXPECT_THAT(mac.log, IsEmpty());
  });
}

TEST_P(DeferredTasks, AreNotHeldBackByConditionCodes) {
  on_quiet_mac([](Mac& mac) {
    defer(mac, noting(mac, "task"));
    mac.cpu.set_sr(StatusRegister{0x201F});
    at_level_4(mac, [] {});
    EXPECT_THAT(mac.log, ElementsAre("task"));
  });
}

TEST_P(DeferredTasks, WaitUntilEverySlotIsServed) {
  on_quiet_mac([](Mac& mac) {
    constexpr Slot other{0xD};
    handle_slot(mac, other, noting(mac, "other slot"));
    handle_slot(mac, card_slot, [&] {
      defer(mac, noting(mac, "task"));
      request_on(mac, mac.board.nmrq_n(other));
    });
    request_on(mac, mac.board.nmrq_n(card_slot));
    EXPECT_THAT(mac.log, ElementsAre("other slot", "task"));
  });
}

TEST_P(DeferredTasks, DoNotInterruptASystemVblTask) {
  on_mac([](Mac& mac) {
    mac.toolbox.v_install(vbl_record(mac, 1, [&] {
      at_level_4(mac, [&] { defer(mac, noting(mac, "deferred")); });
      mac.work(40ms);  // ticks and retraces come too
      mac.log.emplace_back("VBL task ends");
    }));
    pass_ticks(mac, 1);
    EXPECT_THAT(mac.log, ElementsAre("VBL task ends", "deferred"));
  });
}

TEST_P(DeferredTasks, FromASlotVblTaskRunAfterTheWholeVblQueue) {
  on_mac([](Mac& mac) {
    pass_frames(mac, 1);
    mac.toolbox.slot_v_install(vbl_record(mac, 1, [&] { defer(mac, noting(mac, "deferred")); }),
                               video_slot);
    mac.toolbox.slot_v_install(vbl_record(mac, 1, noting(mac, "next VBL task")), video_slot);
    pass_frames(mac, 1);
    EXPECT_THAT(mac.log, ElementsAre("next VBL task", "deferred"));
  });
}

TEST_P(DeferredTasks, DoNotInterruptEachOther) {
  on_quiet_mac([](Mac& mac) {
    defer(mac, [&] {
      at_level_4(mac, [&] { defer(mac, noting(mac, "second")); });
      mac.log.emplace_back("first ends");
    });
    at_level_4(mac, [] {});
    EXPECT_THAT(mac.log, ElementsAre("first ends", "second"));
  });
}

TEST_P(DeferredTasks, SetTheQueuesBusyFlagWhileTheyRun) {
  on_quiet_mac([](Mac& mac) {
    std::int16_t flags = 0;
    at_level_4(mac, [&] { defer(mac, [&] { flags = mac.cpu.load(word_at(dt_queue)); }); });
    EXPECT_EQ(flags, 0x4000);
    EXPECT_EQ(mac.cpu.load(word_at(dt_queue)), 0);
  });
}

TEST_P(DeferredTasks, CanBeInterruptedByTheHandlerThatInstalledThem) {
  on_quiet_mac([](Mac& mac) {
    const Address task = deferred_record(mac, [&] {
      request_on(mac, mac.board.nmrq_n(card_slot));
      mac.log.emplace_back("task ends");
    });
    handle_slot(mac, card_slot, [&] {
      if (mac.log.empty()) install(mac, task);
      mac.log.emplace_back("handler");
    });
    request_on(mac, mac.board.nmrq_n(card_slot));
    EXPECT_THAT(mac.log, ElementsAre("handler", "handler", "task ends"));
  });
}

TEST_P(DeferredTasks, CanBeInterruptedByTicksAndVblTasks) {
  on_mac([](Mac& mac) {
    defer(mac, [&] {
      mac.toolbox.v_install(vbl_record(mac, 2, noting(mac, "VBL task")));
      mac.work(40ms);
      mac.log.emplace_back("deferred task ends");
    });
    pass_ticks(mac, 1);
    EXPECT_THAT(mac.log, ElementsAre("VBL task", "deferred task ends"));
  });
}

TEST_P(DeferredTasks, MayDestroyD0ToD3AndA0ToA3) {
  on_quiet_mac([](Mac& mac) {
    defer(mac, [&] { spoil_scratch_registers(mac); });
    defer(mac, noting(mac, "next"));
    const Registers before = mark_registers(mac);
    at_level_4(mac, [] {});
    EXPECT_EQ(changed_registers(mac, before), "");
    EXPECT_THAT(mac.log, ElementsAre("next"));
  });
}

TEST_P(DeferredTasks, RunBeforeTheAddressingModeIsRestored) {
  on_quiet_mac([](Mac& mac) {
    const auto note_mode = [&] {
      mac.log.emplace_back(mac.cpu.load(sw::lowmem::mmu_32_bit) != 0 ? "32" : "24");
    };
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    at_level_4(mac, [&] { defer(mac, note_mode); });
    note_mode();
    EXPECT_THAT(mac.log, ElementsAre("24", "32"));
  });
}

// Level 4 comes at each clock of a slot interrupt, the moments around its last check included.
TEST_P(DeferredTasks, AreNeverStrandedByAnInterruptThatIsJustEnding) {
  on_quiet_mac([](Mac& mac) {
    int runs = 0;
    const Address task = deferred_record(mac, [&] { ++runs; });
    handle_level_4(mac, [&] { install(mac, task); });
    const Address other = deferred_record(mac, [] {});
    handle_slot(mac, card_slot, [&] { install(mac, other); });
    const Clocks start = mac.cpu.clocks();
    request_on(mac, mac.board.nmrq_n(card_slot));
    const auto length = static_cast<int>(raw(mac.cpu.clocks() - start));

    for (int delay = 0; delay < length; ++delay) {
      mac.board.stimulus.hold(mac.board.scc_irq_n, false, mac.cpu.clocks() + Clocks{delay});
      request_on(mac, mac.board.nmrq_n(card_slot));
      mac.work(50us);
      ASSERT_EQ(runs, delay + 1);
    }
  });
}

}  // namespace
}  // namespace macirq::test
