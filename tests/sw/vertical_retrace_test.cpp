// Inside Macintosh: Processes, chapter 4: the OS's own work at each tick, and the slots' queues.
#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

namespace lowmem = sw::lowmem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Slot empty_slot{0xC};

// The values of Ticks at which the OS's task of this name begins, up to 100.
std::vector<std::uint32_t> ticks_that_run(Mac& mac, std::string_view task) {
  const auto ticks = std::make_shared<std::vector<std::uint32_t>>();
  mac.events.on<Enter>([&mac, ticks, name = mac.events.name(task)](const Enter& enter) {
    if (enter.name == name) ticks->push_back(mac.cpu.peek(lowmem::ticks));
  });
  pass_ticks(mac, 100 - mac.cpu.peek(lowmem::ticks));
  return *ticks;
}

TEST(SystemVbl, AddsOneToTicksWhichTickCountReturns) {
  on_mac([](Mac& mac) {
    pass_ticks(mac, 1);
    mac.cpu.store(lowmem::ticks, 0x0001'FFFF);
    mac.idle(16ms);  // a tick is 16.63 ms
    EXPECT_EQ(mac.toolbox.tick_count(), 0x0001'FFFF);
    mac.idle(1ms);
    EXPECT_EQ(mac.toolbox.tick_count(), 0x0002'0000);
  });
}

TEST(SystemVbl, CountsTheTickBeforeItRunsTasks) {
  on_mac([](Mac& mac) {
    pass_ticks(mac, 1);
    mac.cpu.store(lowmem::ticks, 1000);
    std::uint32_t seen = 0;
    mac.toolbox.v_install(vbl_record(mac, 1, [&] { seen = mac.cpu.load(lowmem::ticks); }));
    pass_ticks(mac, 1);
    EXPECT_EQ(seen, 1001);
  });
}

TEST(SystemVbl, CountsTicksDuringALongTaskButTheQueueMissesThem) {
  on_mac([](Mac& mac) {
    pass_ticks(mac, 1);
    const std::uint32_t first = mac.toolbox.tick_count();
    const Address waiting = vbl_record(mac, 10, [] {});
    mac.toolbox.v_install(repeating_vbl_record(mac, 1, noting(mac, "short")));
    mac.toolbox.v_install(vbl_record(mac, 1, [&] { mac.work(40ms); }));
    mac.toolbox.v_install(waiting);
    pass_ticks(mac, 1);
    EXPECT_EQ(mac.toolbox.tick_count() - first, 3);
    EXPECT_THAT(mac.log, ElementsAre("short"));
    EXPECT_EQ(mac.cpu.load(word_at(waiting + 10)), 9);
  });
}

TEST(SystemVbl, ChecksForDisksEvery30Ticks) {
  on_mac([](Mac& mac) { EXPECT_THAT(ticks_that_run(mac, "disk check"), ElementsAre(30, 60, 90)); });
}

TEST(SystemVbl, ChecksTheKeyboardEvery32Ticks) {
  on_mac([](Mac& mac) {
    EXPECT_THAT(ticks_that_run(mac, "keyboard check"), ElementsAre(32, 64, 96));
  });
}

TEST(SystemVbl, KeepsItsOwnTasksOutOfTheQueue) {
  on_mac([](Mac& mac) {
    for (const Address at : {Address{0x162}, Address{0x166}}) mac.cpu.store(pointer_at(at), nil);
    EXPECT_THAT(ticks_that_run(mac, "disk check"), ElementsAre(30, 60, 90));
  });
}

TEST(SystemVbl, GetVBLQHdrGivesTheQueueWhichBeginsWithADummy) {
  on_mac([](Mac& mac) {
    const Address header = sw::Toolbox::get_vbl_q_hdr();
    EXPECT_EQ(header, Address{0x160});
    const Address task = vbl_record(mac, 100, [] {});
    mac.toolbox.v_install(task);
    pass_ticks(mac, 3);
    EXPECT_THAT(elements_of(mac, header), ElementsAre(testing::Ne(task), task));
  });
}

TEST(StackSniffer, RaisesSystemError28WhenTheStackIsInTheHeap) {
  const auto overflow = [](Mac& mac) {
    mac.cpu.regs.sp() = mac.cpu.load(lowmem::heap_end);
    pass_ticks(mac, 1);
    mac.stop();
  };
  expect_crash("", overflow, HasSubstr("system error 28"));
}

TEST(StackSniffer, RecordsTheLowestStackThatATickFinds) {
  on_mac([](Mac& mac) {
    const Address top = mac.cpu.regs.sp();
    const Address deep = mac.cpu.load(lowmem::heap_end) + 256;  // just room for the interrupt
    mac.cpu.regs.sp() = deep;
    pass_ticks(mac, 1);
    mac.cpu.regs.sp() = top;
    pass_ticks(mac, 1);
    EXPECT_LT(mac.cpu.load(lowmem::stk_low_pt), deep);
    EXPECT_GT(mac.cpu.load(lowmem::stk_low_pt), deep - 256);
  });
}

TEST(StackSniffer, IsOffWhileStkLowPtIsZero) {
  on_mac([](Mac& mac) {
    mac.cpu.store(lowmem::stk_low_pt, nil);
    mac.cpu.store(lowmem::heap_end, mac.cpu.load(lowmem::mem_top));
    pass_ticks(mac, 3);
    EXPECT_EQ(mac.cpu.load(lowmem::stk_low_pt), nil);
  });
}

TEST(SlotVbl, EveryRoutineGivesSlotNumErrForASlotThatTheMachineLacks) {
  on_mac([](Mac& mac) {
    const Address task = vbl_record(mac, 1, noting(mac, "task"));
    const Address main_queue = mac.cpu.load(lowmem::scrn_vbl_ptr);
    for (const Slot slot : {Slot{0x1}, Slot{0x8}, Slot{0xF}, Slot{0x19}, Slot{0xFF}}) {
      SCOPED_TRACE(int{raw(slot)});
      EXPECT_EQ(raw(mac.toolbox.slot_v_install(task, slot)), slot_num_err);
      EXPECT_EQ(raw(mac.toolbox.slot_v_remove(task, slot)), slot_num_err);
      EXPECT_EQ(raw(mac.toolbox.attach_vbl(slot)), slot_num_err);
      EXPECT_EQ(raw(mac.toolbox.do_vbl_task(slot)), slot_num_err);
    }
    pass_frames(mac, 2);
    EXPECT_THAT(mac.log, IsEmpty());
    EXPECT_EQ(mac.cpu.load(lowmem::scrn_vbl_ptr), main_queue);
  });
}

TEST(SlotVbl, TheSlotNumberIsTheLowWordOfD0) {
  on_mac([](Mac& mac) {
    const auto do_vbl_task = [&cpu = mac.cpu](std::uint32_t d0) {
      cpu.regs.d[0] = d0;
      cpu.trap(TrapWord{0xA072});
      return from_bits<std::int16_t>(cpu.regs.d[0]);
    };
    EXPECT_EQ(do_vbl_task(0xFFFF'0009), no_err);
    EXPECT_EQ(do_vbl_task(0x0000'0109), slot_num_err);
  });
}

TEST(SlotVbl, EachSlotHasAQueueOfItsOwn) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    for (unsigned n = 0; n < slot_count; ++n) {
      const Address task = repeating_vbl_record(mac, 1, noting(mac, to_string(slot_at(n))));
      EXPECT_EQ(raw(mac.toolbox.slot_v_install(task, slot_at(n))), no_err);
    }
    mac.toolbox.v_install(vbl_record(mac, 1, noting(mac, "system")));
    for (unsigned n = slot_count; n-- > 0;) {
      EXPECT_EQ(raw(mac.toolbox.do_vbl_task(slot_at(n))), no_err);
    }
    EXPECT_THAT(mac.log, ElementsAre("$E", "$D", "$C", "$B", "$A", "$9"));
  });
}

TEST(SlotVbl, ATaskIsRemovedOnlyFromItsOwnQueue) {
  on_mac([](Mac& mac) {
    const Address task = vbl_record(mac, 100, [] {});
    mac.toolbox.slot_v_install(task, empty_slot);
    EXPECT_EQ(raw(mac.toolbox.v_remove(task)), q_err);
    EXPECT_EQ(raw(mac.toolbox.slot_v_remove(task, video_slot)), q_err);
    EXPECT_EQ(raw(mac.toolbox.slot_v_remove(task, empty_slot)), no_err);
  });
}

TEST(SlotVbl, DoVBLTaskStandsInForARetraceByTrapOrThroughItsVector) {
  on_mac([](Mac& mac) {
    mac.toolbox.slot_v_install(vbl_record(mac, 2, noting(mac, "task")), empty_slot);
    pass_frames(mac, 3);
    mac.toolbox.do_vbl_task(empty_slot);
    EXPECT_THAT(mac.log, IsEmpty());
    mac.cpu.regs.d[0] = raw(empty_slot);
    mac.cpu.call(mac.cpu.load(pointer_at(Address{0xD28})));
    EXPECT_EQ(mac.cpu.regs.d[0], 0);
    EXPECT_THAT(mac.log, ElementsAre("task"));
  });
}

// A slot handler may change only D0 and A1, and a video driver's calls this.
TEST(SlotVbl, DoVBLTaskKeepsTheRegistersThatItsTasksDestroy) {
  on_mac([](Mac& mac) {
    mac.toolbox.slot_v_install(vbl_record(mac, 1, [&] { spoil_scratch_registers(mac); }),
                               empty_slot);
    const Registers before = mark_registers(mac);
    mac.cpu.regs.d[0] = raw(empty_slot);
    mac.cpu.call(mac.cpu.load(lowmem::j_do_vbl_task));
    EXPECT_EQ(changed_registers(mac, before), "D0");
  });
}

TEST(SlotVbl, SlotTicksCountsEachSlotsRetraces) {
  on_mac([](Mac& mac) {
    const Cell<std::uint32_t> counts{mac.cpu.load(pointer_at(Address{0xD14}))};
    pass_frames(mac, 1);
    const std::uint32_t first = mac.cpu.load(counts[raw(video_slot)]);
    pass_frames(mac, 20);
    EXPECT_EQ(mac.cpu.load(counts[raw(video_slot)]) - first, 20);
    EXPECT_EQ(mac.cpu.load(counts[raw(empty_slot)]), 0);
  });
}

TEST(SlotVbl, TheMainScreensRetraceUpdatesTheCursorAheadOfItsTasks) {
  on_mac([](Mac& mac) {
    pass_frames(mac, 1);
    mac.cpu.store(pointer_at(Address{0x8EE}), new_routine(mac, noting(mac, "cursor")));
    mac.toolbox.slot_v_install(vbl_record(mac, 2, noting(mac, "task")), video_slot);
    pass_frames(mac, 3);
    EXPECT_THAT(mac.log, ElementsAre("cursor", "cursor", "task", "cursor"));
  });
}

TEST(SlotVbl, AttachVBLGivesTheCursorUpdateToAnotherSlot) {
  on_mac([](Mac& mac) {
    EXPECT_EQ(raw(mac.toolbox.attach_vbl(empty_slot)), no_err);
    mac.cpu.store(lowmem::j_crsr_task, new_routine(mac, noting(mac, "cursor")));
    pass_frames(mac, 3);
    EXPECT_THAT(mac.log, IsEmpty());
    mac.toolbox.do_vbl_task(empty_slot);
    EXPECT_THAT(mac.log, ElementsAre("cursor"));
  });
}

TEST(SlotVbl, ScrnVBLPtrPointsAtTheMainScreensQueue) {
  on_mac([](Mac& mac) {
    const Address task = vbl_record(mac, 100, [] {});
    mac.toolbox.slot_v_install(task, empty_slot);
    EXPECT_THAT(elements_of(mac, mac.cpu.load(lowmem::scrn_vbl_ptr)), IsEmpty());
    mac.toolbox.attach_vbl(empty_slot);
    EXPECT_THAT(elements_of(mac, mac.cpu.load(lowmem::scrn_vbl_ptr)), ElementsAre(task));
  });
}

TEST(SlotVbl, ATaskHoldsOffOtherSlotsAndTheTickButNotLevel4) {
  on_mac([](Mac& mac) {
    handle_slot(mac, empty_slot, noting(mac, "other slot"));
    const Address task = vbl_record(mac, 1, [&] {
      const std::uint32_t ticks = mac.cpu.load(lowmem::ticks);
      request_on(mac, mac.board.nmrq_n(empty_slot));
      at_level_4(mac, noting(mac, "level 4"));
      mac.work(20ms);
      EXPECT_EQ(mac.cpu.load(lowmem::ticks), ticks);
      mac.log.emplace_back("task ends");
    });
    mac.toolbox.slot_v_install(task, video_slot);
    pass_frames(mac, 3);
    EXPECT_THAT(mac.log, ElementsAre("level 4", "task ends", "other slot"));
  });
}

}  // namespace
}  // namespace macirq::test
