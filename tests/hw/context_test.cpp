// Guest code on host threads: how deep it may nest, and contexts.
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Address stack_of(unsigned n) { return Address{spare_ram + 0x1000 * n}; }

Context spawn(Mac& mac, unsigned stack, std::function<void()> body) {
  return mac.cpu.create_context(mac.os.subroutine("context", Role::foreground, std::move(body)),
                                stack_of(stack));
}

/// Does `innermost` inside `depth` calls.
void nest(Mac& mac, unsigned depth, const std::function<void()>& innermost) {
  Address self{};
  self = mac.os.subroutine("recursion", Role::foreground,
                           [&] { --depth == 0 ? innermost() : mac.cpu.call(self); });
  mac.cpu.call(self);
}

// The program itself is the first call.
TEST(Nesting, MayReachTheLimitAndOneCallMoreIsAGuestCrash) {
  on_quiet_mac("", [](Mac& mac) {
    const Address stack = mac.cpu.regs.sp();
    Address deepest{};
    nest(mac, Calls::nesting_limit - 1, [&] { deepest = mac.cpu.regs.sp(); });
    EXPECT_EQ(stack - deepest, 4 * (Calls::nesting_limit - 1));
  });
  expect_crash(
      "", [](Mac& mac) { nest(mac, Calls::nesting_limit, [] {}); }, HasSubstr("nested"));
}

TEST(Nesting, AHandlerThatKeepsLettingItselfInIsAGuestCrash) {
  const auto program = [](Mac& mac) {
    on_vector(mac.cpu, 28, [&] { mac.cpu.set_mask(Level::none); });
    mac.hold(mac.board.scc_irq_n, false);
    mac.idle(10ms);
  };
  expect_crash("", program, HasSubstr("nested"));
}

TEST(Nesting, IsCountedForEachContext) {
  on_quiet_mac("", [](Mac& mac) {
    constexpr unsigned most = Calls::nesting_limit - 1;
    const Context other =
        spawn(mac, 1, [&] { nest(mac, most, [&] { mac.log.emplace_back("deepest"); }); });
    nest(mac, most, [&] { mac.cpu.switch_to(other); });
    EXPECT_THAT(mac.log, ElementsAre("deepest"));
  });
}

TEST(Call, ThatReturnsWithAnUnbalancedStackIsAGuestCrash) {
  const auto program = [](Mac& mac) {
    mac.cpu.call(mac.cpu.define("drops too much", Role::service, [] { return Exit::rts(2); }));
  };
  expect_crash("", program, HasSubstr("stack pointer"));
}

TEST(Context, RunsOnlyWhenSwitchedToAndGoesOnWhereItStopped) {
  on_mac([](Mac& mac) {
    const Context other = spawn(mac, 1, [&] {
      mac.log.emplace_back("begun");
      mac.cpu.switch_to(Context::first);
      mac.log.emplace_back("resumed");
    });
    for (int turn = 0; turn < 2; ++turn) {
      mac.idle(20ms);
      mac.log.emplace_back("first");
      mac.cpu.switch_to(other);
    }
    EXPECT_THAT(mac.log, ElementsAre("first", "begun", "first", "resumed"));
  });
}

TEST(Context, KeepsItsOwnRegistersAndMaskAndASwitchTakesNoTime) {
  on_mac([](Mac& mac) {
    Processor& cpu = mac.cpu;
    Clocks left{};
    const Context other = spawn(mac, 1, [&] {
      EXPECT_EQ(cpu.regs.sp(), stack_of(1) - 4);
      cpu.regs.d[5] = 222;
      cpu.set_mask(Level{3});
      left = cpu.clocks();
      cpu.switch_to(Context::first);
      EXPECT_EQ(cpu.regs.d[5], 222);
      EXPECT_EQ(cpu.sr().mask(), Level{3});
      mac.log.emplace_back("checked");
    });
    cpu.regs.d[5] = 111;
    const Address stack = cpu.regs.sp();
    cpu.switch_to(other);
    EXPECT_EQ(cpu.clocks(), left);
    EXPECT_EQ(cpu.regs.d[5], 111);
    EXPECT_EQ(cpu.regs.sp(), stack);
    EXPECT_EQ(cpu.sr().mask(), Level::none);
    cpu.switch_to(other);
    EXPECT_THAT(mac.log, ElementsAre("checked"));
  });
}

TEST(Context, TakesInterruptsOnItsOwnStack) {
  on_mac([](Mac& mac) {
    Address frame{};
    on_vector(mac.cpu, 28, [&] {
      frame = mac.cpu.regs.sp();
      mac.release(mac.board.scc_irq_n);
    });
    mac.hold(mac.board.scc_irq_n, false, 50us);
    mac.cpu.switch_to(spawn(mac, 1, [&] { mac.work(100us); }));
    EXPECT_EQ(frame, stack_of(1) - 4 - 8);
  });
}

TEST(Context, ThatHasEndedLeavesItsThreadToTheNext) {
  on_mac([](Mac& mac) {
    int runs = 0;
    const Address entry = mac.os.subroutine("brief", Role::foreground, [&] { ++runs; });
    for (int n = 0; n < 100; ++n) {
      const Context context = mac.cpu.create_context(entry, stack_of(1));
      ASSERT_EQ(raw(context), 1);
      mac.cpu.switch_to(context);
    }
    EXPECT_EQ(runs, 100);
  });
}

TEST(Context, ThatEndsHandsOverToItsCreator) {
  on_mac([](Mac& mac) {
    Context child{};
    mac.cpu.switch_to(spawn(mac, 1, [&] {
      child = spawn(mac, 2, [&] { mac.log.emplace_back("child"); });
      mac.cpu.switch_to(Context::first);
      mac.log.emplace_back("creator");
    }));
    mac.cpu.switch_to(child);
    EXPECT_THAT(mac.log, ElementsAre("child", "creator"));
  });
}

TEST(Context, ThatOutlivesItsCreatorHandsOverToTheCreatorsCreator) {
  for (const bool thread_reused : {false, true}) {
    on_mac([=](Mac& mac) {
      Context orphan{};
      mac.cpu.switch_to(
          spawn(mac, 1, [&] { orphan = spawn(mac, 2, [&] { mac.log.emplace_back("orphan"); }); }));
      if (thread_reused) spawn(mac, 1, [&] { mac.log.emplace_back("stranger"); });
      mac.cpu.switch_to(orphan);
      EXPECT_THAT(mac.log, ElementsAre("orphan"));
    });
  }
}

TEST(Context, ASwitchToOneThatHasEndedIsAGuestCrash) {
  const auto program = [](Mac& mac) {
    const Context brief = spawn(mac, 1, [] {});
    mac.cpu.switch_to(brief);
    mac.cpu.switch_to(brief);
  };
  expect_crash("", program, HasSubstr("has ended"));
}

TEST(Context, ACrashInAnyEndsTheRun) {
  const auto program = [](Mac& mac) {
    mac.cpu.switch_to(spawn(mac, 1, [&] { mac.cpu.load(byte_at(0xFCC0'0000)); }));
    ADD_FAILURE() << "the creator went on";
  };
  expect_crash("", program, HasSubstr("bus error"));
}

}  // namespace
}  // namespace macirq::test
