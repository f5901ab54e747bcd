#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Slot slot_a{0xA};
constexpr Slot slot_b{0xB};
constexpr Slot slot_c{0xC};

// Installs a handler that notes its name and passes the interrupt on.
Address add_bystander(Mac& mac, Slot slot, int priority, const std::string& name) {
  const Address record = slot_record(mac, priority, [&mac, name] {
    mac.log.push_back(name);
    return false;
  });
  EXPECT_EQ(raw(mac.toolbox.s_int_install(record, slot)), no_err);
  return record;
}

void request_together(Mac& mac, std::initializer_list<Slot> slots) {
  mac.cpu.set_mask(Level{2});
  for (const Slot slot : slots) request_on(mac, mac.board.nmrq_n(slot));
  mac.cpu.set_mask(Level::none);
}

TEST(SlotInterrupts, GoToTheHandlerOfTheSlotThatAsks) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    for (unsigned n = 0; n < slot_count; ++n) {
      handle_slot(mac, slot_at(n), noting(mac, to_string(slot_at(n))), 1);
    }
    for (unsigned n = slot_count; n-- > 0;) request_on(mac, mac.board.nmrq_n(slot_at(n)));
    EXPECT_THAT(mac.log, ElementsAre("$E", "$D", "$C", "$B", "$A", "$9"));
  });
}

TEST(SlotInterrupts, HandlersRunAtMask2WithTheirParameterInA1) {
  on_mac([](Mac& mac) {
    Address a1 = nil;
    int mask = 0;
    const auto handler = [&] {
      a1 = mac.cpu.regs.a[1];
      mask = current_mask(mac);
      mac.release(mac.board.nmrq_n(slot_b));
      return true;
    };
    mac.toolbox.s_int_install(slot_record(mac, 0, handler, Address{0x1234'5678}), slot_b);
    request_on(mac, mac.board.nmrq_n(slot_b));
    EXPECT_EQ(a1, Address{0x1234'5678});
    EXPECT_EQ(mask, 2);
  });
}

TEST(SlotInterrupts, TheHighestPriorityIsAskedFirst) {
  on_mac([](Mac& mac) {
    handle_slot(mac, slot_b, noting(mac, "0"));
    for (const int priority : {127, 255, 1, 200, 128}) {
      add_bystander(mac, slot_b, priority, std::to_string(priority));
    }
    request_on(mac, mac.board.nmrq_n(slot_b));
    EXPECT_THAT(mac.log, ElementsAre("255", "200", "128", "127", "1", "0"));
  });
}

TEST(SlotInterrupts, AmongEqualsTheNewestIsAskedFirst) {
  on_mac([](Mac& mac) {
    handle_slot(mac, slot_b, noting(mac, "oldest"), 50);
    add_bystander(mac, slot_b, 50, "middle");
    add_bystander(mac, slot_b, 50, "newest");
    request_on(mac, mac.board.nmrq_n(slot_b));
    EXPECT_THAT(mac.log, ElementsAre("newest", "middle", "oldest"));
  });
}

TEST(SlotInterrupts, NoHandlerIsAskedAfterTheOneThatServes) {
  on_mac([](Mac& mac) {
    add_bystander(mac, slot_b, 30, "before");
    handle_slot(mac, slot_b, noting(mac, "serves"), 20);
    add_bystander(mac, slot_b, 10, "after");
    request_on(mac, mac.board.nmrq_n(slot_b));
    EXPECT_THAT(mac.log, ElementsAre("before", "serves"));
  });
}

TEST(SlotInterrupts, SlotsArePolledByPriorityAndThenByNumber) {
  on_mac([](Mac& mac) {
    handle_slot(mac, slot_b, noting(mac, "B"), 10);
    handle_slot(mac, slot_c, noting(mac, "C"), 200);
    handle_slot(mac, slot_a, noting(mac, "A"), 10);
    request_together(mac, {slot_b, slot_a, slot_c});
    EXPECT_THAT(mac.log, ElementsAre("C", "A", "B"));
  });
}

TEST(SlotInterrupts, ARemovedHandlerIsNotAsked) {
  on_mac([](Mac& mac) {
    handle_slot(mac, slot_b, noting(mac, "serves"));
    const Address first = add_bystander(mac, slot_b, 30, "first");
    add_bystander(mac, slot_b, 20, "second");
    const Address third = add_bystander(mac, slot_b, 10, "third");
    EXPECT_EQ(raw(mac.toolbox.s_int_remove(third, slot_b)), no_err);
    EXPECT_EQ(raw(mac.toolbox.s_int_remove(first, slot_b)), no_err);
    request_on(mac, mac.board.nmrq_n(slot_b));
    EXPECT_THAT(mac.log, ElementsAre("second", "serves"));
  });
}

TEST(SlotInterrupts, ARemovedHandlerNoLongerRaisesItsSlotsPriority) {
  on_mac([](Mac& mac) {
    handle_slot(mac, slot_a, noting(mac, "A"), 20);
    handle_slot(mac, slot_b, noting(mac, "B"), 10);
    mac.toolbox.s_int_remove(add_bystander(mac, slot_b, 30, "removed"), slot_b);
    request_together(mac, {slot_a, slot_b});
    EXPECT_THAT(mac.log, ElementsAre("A", "B"));
  });
}

TEST(SlotInterrupts, RemovingAHandlerThatTheSlotLacksGivesQErr) {
  on_mac([](Mac& mac) {
    const Address record = add_bystander(mac, slot_b, 0, "");
    EXPECT_EQ(raw(mac.toolbox.s_int_remove(record, slot_c)), q_err);
    EXPECT_EQ(raw(mac.toolbox.s_int_remove(record, slot_b)), no_err);
    EXPECT_EQ(raw(mac.toolbox.s_int_remove(record, slot_b)), q_err);
  });
}

TEST(SlotInterrupts, ASlotThatTheMachineLacksGivesSlotNumErr) {
  on_mac([](Mac& mac) {
    const Address record = slot_record(mac, 0, [] { return false; });
    for (const Slot slot : {Slot{0x8}, Slot{0xF}, Slot{0x1B}}) {
      EXPECT_EQ(raw(mac.toolbox.s_int_install(record, slot)), slot_num_err);
      EXPECT_EQ(raw(mac.toolbox.s_int_remove(record, slot)), slot_num_err);
    }
  });
}

TEST(SlotInterrupts, ARequestThatEveryHandlerDeclinesIsSystemError51) {
  const auto decline = [](Mac& mac) {
    add_bystander(mac, slot_b, 0, "");
    request_on(mac, mac.board.nmrq_n(slot_b));
  };
  expect_crash("", decline, AllOf(HasSubstr("system error 51"), HasSubstr("served slot $B")));
}

// A known fault: a card with no handler holds the shared line.
TEST(SlotInterrupts, ASlotWithNoHandlerIsReportedWithTheSlotItStarves) {
  const auto stick = [](Mac& mac) {
    handle_slot(mac, slot_c, [] {});
    mac.hold(mac.board.nmrq_n(slot_a), false);
    mac.hold(mac.board.nmrq_n(slot_c), false, 1ms);
  };
  expect_crash("", stick,
               AllOf(HasSubstr("system error 51"), HasSubstr("served slot $A"),
                     testing::ContainsRegex(R"(starves.* slot \$C)")));
}

// A known fault: the dispatcher returns while a line is still low, and CA1 sees no more edges.
TEST(SlotInterrupts, ARequestDuringAnotherSlotsHandlerIsServedAndSoIsALaterOne) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    handle_slot(mac, slot_b, noting(mac, "B"));
    const Address overlapping = slot_record(mac, 1, [&] {
      request_on(mac, mac.board.nmrq_n(slot_b));
      mac.release(mac.board.nmrq_n(video_slot));
      mac.log.emplace_back("9");
      return true;
    });
    mac.toolbox.s_int_install(overlapping, video_slot);
    request_on(mac, mac.board.nmrq_n(video_slot));
    EXPECT_THAT(mac.log, ElementsAre("9", "B"));
    request_on(mac, mac.board.nmrq_n(slot_b));
    EXPECT_THAT(mac.log, ElementsAre("9", "B", "B"));
  });
}

TEST(SlotInterrupts, ARequestAtAnyClockOfAnotherSlotsInterruptIsServedOnce) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    int served = 0;
    handle_slot(mac, slot_a, [&] { ++served; });
    handle_slot(mac, slot_b, [] {});
    const Clocks start = mac.cpu.clocks();
    request_on(mac, mac.board.nmrq_n(slot_b));
    const auto length = static_cast<int>(raw(mac.cpu.clocks() - start));

    for (int delay = 0; delay < length; ++delay) {
      mac.board.stimulus.hold(mac.board.nmrq_n(slot_a), false, mac.cpu.clocks() + Clocks{delay});
      request_on(mac, mac.board.nmrq_n(slot_b));
      mac.work(50us);
      ASSERT_EQ(served, delay + 1);
    }
  });
}

TEST(SlotInterrupts, ARequestThatEndsBeforeThePollIsLostWithoutAnError) {
  on_mac([](Mac& mac) {
    handle_slot(mac, slot_b, noting(mac, "B"));
    mac.cpu.set_mask(Level{2});
    request_on(mac, mac.board.nmrq_n(slot_b));
    mac.release(mac.board.nmrq_n(slot_b));
    mac.cpu.set_mask(Level::none);
    mac.idle(1ms);
    EXPECT_THAT(mac.log, IsEmpty());
  });
}

}  // namespace
}  // namespace macirq::test
