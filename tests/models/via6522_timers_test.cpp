// The 6522 in time: its timers, and events that meet an access or are skipped over.
#include <functional>

#include "models/core/random.h"
#include "tests/models/bare_via.h"

namespace macirq::test {
namespace {

TEST(ViaTimer1, CountsDownThroughFFFFAndThenTakesItsLatch) {
  BareVia via;
  via.start_t1(3);
  int cycle = 0;
  for (const int count : {3, 2, 1, 0, 0xFFFF, 3, 2}) EXPECT_EQ(via.at(++cycle).t1(), count);
}

TEST(ViaTimers, InterruptTwoCyclesAfterTheirCount) {
  for (const int timer : {flag::t1, flag::t2}) {
    for (const int count : {0, 1, 0x100, 0xFFFF}) {
      BareVia via;
      via.write(Register::enables, flag::any | timer);
      timer == flag::t1 ? via.start_t1(count) : via.start_t2(count);
      EXPECT_TRUE(via.at(count + 1).out().irq_n) << count;
      EXPECT_EQ(via.chip.next_change(), Clocks{via.now + 1}) << count;
      EXPECT_FALSE(via.at(count + 2).out().irq_n) << count;
      EXPECT_EQ(via.flags(), flag::any | timer) << count;
    }
  }
}

TEST(ViaTimers, SetNoFlagUntilTheyAreStarted) {
  BareVia via;
  via.write(Register::auxiliary_control, 0x40);
  via.write(Register::t1_latch_high, 0);
  EXPECT_EQ(via.wait(200'000).flags(), 0);
}

TEST(ViaTimer1, FlagsOnceForEachStartInOneShotMode) {
  BareVia via;
  for (int start = 0; start < 2; ++start) {
    via.start_t1(10);
    EXPECT_EQ(via.at(13).flags(), flag::t1);
    via.read(Register::t1_low);
    EXPECT_EQ(via.wait(200'000).flags(), 0);
  }
}

TEST(ViaTimer1, FreeRunsWithAPeriodOfItsCountPlusTwo) {
  BareVia via;
  via.write(Register::auxiliary_control, 0x40);
  via.start_t1(98);
  for (const int period : {1, 2, 3, 1'000'000}) {
    via.at(100 * period - 2).write(Register::flags, flag::t1);
    EXPECT_EQ(via.flags(), 0) << period;
    EXPECT_EQ(via.at(100 * period).flags(), flag::t1) << period;
  }
}

TEST(ViaTimer1, TakesANewLatchOnlyAtTheNextReload) {
  BareVia via;
  via.start_t1(20);
  via.write(Register::t1_latch_low, 0x34);
  via.write(Register::t1_latch_high, 0x12);
  EXPECT_EQ(via.at(21).t1(), 0);
  EXPECT_EQ(via.at(23).t1(), 0x1234);
}

TEST(ViaTimer1, HoldsPb7LowFromAOneShotsStartToItsTimeOut) {
  BareVia via;
  via.write(Register::direction_b, 0x80);
  via.write(Register::auxiliary_control, 0x80);
  EXPECT_TRUE(via.pb7());
  via.start_t1(10);
  for (int cycle = 1; cycle < 50; ++cycle) EXPECT_EQ(via.at(cycle).pb7(), cycle >= 12) << cycle;
}

TEST(ViaTimer1, InvertsPb7AtEachFreeRunningTimeOut) {
  BareVia via;
  via.write(Register::direction_b, 0x80);
  via.write(Register::auxiliary_control, 0xC0);
  via.start_t1(5);
  for (int cycle = 1; cycle < 50; ++cycle) {
    EXPECT_EQ(via.at(cycle).pb7(), cycle / 7 % 2 == 1) << cycle;
  }
}

// A known fault: T2 staying armed after its time-out.
TEST(ViaTimer2, CountsOnDownWithNoReloadAndNoSecondFlag) {
  BareVia via;
  via.start_t2(10);
  EXPECT_EQ(via.at(13).t2(), 0xFFFE);
  EXPECT_EQ(via.flags(), flag::t2);
  via.write(Register::flags, flag::t2);
  EXPECT_EQ(via.at(13 + 65'536).t2(), 0xFFFE);
  EXPECT_EQ(via.flags(), 0);
}

TEST(ViaTimer2, CountsFallingEdgesOfPb6InPulseMode) {
  BareVia via;
  via.write(Register::auxiliary_control, 0x20);
  via.start_t2(2);
  for (const int count : {1, 0, 0xFFFF}) {
    EXPECT_EQ(via.wait(100).flags(), 0);
    via.drive(&ViaInputs::pb, 0xBF);
    EXPECT_EQ(via.t2(), count);
    via.drive(&ViaInputs::pb, 0xFF);
    EXPECT_EQ(via.t2(), count);
  }
  EXPECT_EQ(via.flags(), flag::t2);
}

/// Something that sets a flag in cycle 16, and the accesses that are meant to clear that flag.
struct Event {
  int flag;
  std::function<void(BareVia&)> arm;
  bool ViaInputs::*pin;
  std::vector<Register> clearing_reads;
  std::vector<Register> clearing_writes;
};
constexpr int event_cycle = 16;

std::vector<Event> events() {
  const auto nothing = [](BareVia&) {};
  const auto shift = [](BareVia& via) {
    via.write(Register::auxiliary_control, 0x08);
    via.origin = via.now;
    via.write(Register::shift, 0);
  };
  return {
      {flag::ca1, nothing, &ViaInputs::ca1, {Register::port_a}, {Register::port_a}},
      {flag::ca2, nothing, &ViaInputs::ca2, {Register::port_a}, {Register::port_a}},
      {flag::cb1, nothing, &ViaInputs::cb1, {Register::port_b}, {Register::port_b}},
      {flag::cb2, nothing, &ViaInputs::cb2, {Register::port_b}, {Register::port_b}},
      {flag::shift, shift, nullptr, {Register::shift}, {Register::shift}},
      {flag::t1,
       [](BareVia& via) { via.start_t1(event_cycle - 2); },
       nullptr,
       {Register::t1_low},
       {Register::t1_high, Register::t1_latch_high}},
      {flag::t2,
       [](BareVia& via) { via.start_t2(event_cycle - 2); },
       nullptr,
       {Register::t2_low},
       {Register::t2_high}},
  };
}

bool survives(const Event& event, int access_cycle, const std::function<void(Via6522&)>& access) {
  BareVia via;
  event.arm(via);
  for (int cycle = 1; cycle < event_cycle + 4; ++cycle) {
    via.at(cycle);
    if (cycle == event_cycle && event.pin != nullptr) via.pins.*event.pin = false;
    via.chip.set_inputs(via.pins);
    if (cycle == access_cycle) access(via.chip);
  }
  return (via.flags() & event.flag) != 0;
}

bool holds(const std::vector<Register>& list, Register reg) {
  return std::find(list.begin(), list.end(), reg) != list.end();
}

// A known fault: clearing one flag erasing another that is set in the same clock.
TEST(ViaFlags, NoEventIsLostToAnAccessInTheSameCycleOrBefore) {
  for (const Event& event : events()) {
    for (int cycle = event_cycle - 3; cycle <= event_cycle + 3; ++cycle) {
      SCOPED_TRACE(testing::Message() << "flag " << event.flag << ", cycle " << cycle);
      const bool later = cycle > event_cycle;
      const auto clear = [](int flags) {
        return
            [=](Via6522& chip) { chip.write(Register::flags, static_cast<std::uint8_t>(flags)); };
      };
      EXPECT_TRUE(survives(event, cycle, clear(~event.flag)));
      EXPECT_EQ(survives(event, cycle, clear(event.flag)), !later);

      for (int number = 0; number < 16; ++number) {
        const auto reg = static_cast<Register>(number);
        // These begin the count again, so the event itself is called off.
        const bool restarts =
            holds(event.clearing_writes, reg) &&
            (reg == Register::t1_high || reg == Register::t2_high || reg == Register::shift);
        if (restarts && !later) continue;
        const auto read = [reg](Via6522& chip) { chip.read(reg); };
        const auto rewrite = [reg](Via6522& chip) {
          chip.write(reg, reg == Register::flags ? 0 : chip.peek(reg));
        };
        EXPECT_EQ(survives(event, cycle, read), !(later && holds(event.clearing_reads, reg)))
            << "read of " << number;
        EXPECT_EQ(survives(event, cycle, rewrite), !(later && holds(event.clearing_writes, reg)))
            << "write of " << number;
      }
    }
  }
}

// The same random accesses and pin changes go to both chips. Small counts make time-outs common.
void disturb(Random& random, BareVia& one, BareVia& other) {
  const auto reg = static_cast<Register>(random.between(0, 15));
  const bool high_byte =
      reg == Register::t1_high || reg == Register::t1_latch_high || reg == Register::t2_high;
  const int value =
      static_cast<int>(random.between(0, high_byte ? 1 : 255) >> random.between(0, 1) * 5);
  const std::int64_t kind = random.between(0, 5);
  const std::array<bool ViaInputs::*, 4> lines = {&ViaInputs::ca1, &ViaInputs::ca2, &ViaInputs::cb1,
                                                  &ViaInputs::cb2};
  const auto line = lines.at(static_cast<std::size_t>(random.between(0, 3)));
  for (BareVia* via : {&one, &other}) {
    switch (kind) {
      case 0: via->read(reg); break;
      case 1: via->drive(line, via->pins.*line ? 0 : 1); break;
      case 2: via->drive(&ViaInputs::pb, value); break;
      default: via->write(reg, value); break;
    }
  }
}

TEST(ViaTime, SkippingAheadEqualsSteppingOneCycleAtATime) {
  Random random(Seed{1}, "skipping");
  BareVia skipping;
  BareVia stepping;
  for (int round = 0; round < 20'000; ++round) {
    disturb(random, skipping, stepping);
    const std::int64_t gap = random.between(0, round % 4 == 0 ? 600 : 6);
    skipping.wait(gap);
    for (std::int64_t n = 0; n < gap; ++n) stepping.wait(1);
    ASSERT_TRUE(skipping.out() == stepping.out()) << "round " << round;
    for (int number = 0; number < 16; ++number) {
      const auto reg = static_cast<Register>(number);
      ASSERT_EQ(skipping.peek(reg), stepping.peek(reg)) << "round " << round << ", " << number;
    }
  }
}

TEST(ViaTime, NoOutputChangesBeforeTheCycleThatIsForetold) {
  Random random(Seed{2}, "foretelling");
  BareVia via;
  BareVia twin;
  int changes = 0;
  for (int round = 0; round < 20'000; ++round) {
    disturb(random, via, twin);
    const Clocks foretold = via.chip.next_change();
    ASSERT_GT(raw(foretold), via.now);
    const ViaOutputs before = via.out();
    for (std::int64_t left = random.between(0, 100); left > 0; --left) {
      if (via.wait(1).out() == before) continue;
      ASSERT_GE(via.now, raw(foretold)) << "round " << round;
      ++changes;
      break;
    }
  }
  EXPECT_GT(changes, 0);
}

}  // namespace
}  // namespace macirq::test
