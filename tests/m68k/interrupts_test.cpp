// The core takes an interrupt when told to. Its owner compares levels and finds level 7's edge, for
// which it needs run() to end wherever the mask may have changed.
#include <gtest/gtest.h>

#include "tests/m68k/rig.h"

namespace macirq::test {
namespace {

class M68kInterrupt : public testing::TestWithParam<CpuType> {
 protected:
  CoreRig rig{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(OnEach, M68kInterrupt, testing::Values(CpuType::m68000, CpuType::m68020),
                         name_of_cpu);

TEST_P(M68kInterrupt, EachLevelRaisesTheMaskEndsTracingAndTakesItsAutovector) {
  for (Byte level = 1; level <= 7; ++level) {
    CoreRig fresh(GetParam());
    fresh.start({CoreRig::nop}, 0x8015);
    fresh.core.interrupt(Level{level});
    Words frame = {0x8015, 0, 0x1000};
    if (GetParam() != CpuType::m68000) frame.push_back(static_cast<Word>(0x60 + 4 * level));
    EXPECT_EQ(fresh.stacked(), frame);
    EXPECT_EQ(fresh.core.sr(), 0x2015 + 0x100 * level);
    EXPECT_EQ(fresh.core.address(), CoreRig::handler(24U + level));
  }
}

TEST_P(M68kInterrupt, ADeviceMaySupplyTheVector) {
  rig.supplied_vector = 200;
  rig.start({CoreRig::nop}, 0);
  rig.core.interrupt(Level{3});
  EXPECT_EQ(rig.core.address(), CoreRig::handler(200));
  EXPECT_EQ(rig.core.sr(), 0x2300);
}

TEST_P(M68kInterrupt, Level7NestsInItselfAndUnwinds) {
  rig.load(CoreRig::handler(31), {CoreRig::rte});
  rig.start({CoreRig::nop}, 0x0100);
  rig.core.interrupt(Level::highest);
  rig.core.interrupt(Level::highest);
  rig.step();
  EXPECT_EQ(rig.core.address(), CoreRig::handler(31));
  EXPECT_EQ(rig.core.sr(), 0x2700);
  rig.step();
  EXPECT_EQ(rig.core.address(), 0x1000U);
  EXPECT_EQ(rig.core.sr(), 0x0100);
  EXPECT_EQ(rig.stacked(), Words{});
}

TEST_P(M68kInterrupt, AChangeOfTheMaskEndsTheRun) {
  // MOVE, ANDI and EORI to SR
  for (const Words& change : {Words{0x46FC, 0x2000}, {0x027C, 0xF8FF}, {0x0A7C, 0x0700}}) {
    rig.start({CoreRig::nop, change[0], change[1], 0x60FE});
    rig.core.end = rig.core.now + 1000_clk;
    rig.core.run();
    EXPECT_EQ(rig.core.address(), 0x1006U);
    EXPECT_EQ(rig.core.sr(), 0x2000);
    EXPECT_LT(rig.core.end, rig.core.now);
  }
}

TEST_P(M68kInterrupt, StopLoadsTheMaskAndAnInterruptGoesOnAfterIt) {
  rig.load(CoreRig::handler(26), {CoreRig::rte});
  rig.start({0x4E72, 0x2104, 0x7007});  // then MOVEQ #7,D0
  rig.core.end = 1000_clk;
  rig.core.run();
  EXPECT_EQ(rig.core.state, m68k::Core::State::stopped);
  EXPECT_EQ(rig.core.sr(), 0x2104);
  rig.core.interrupt(Level{2});
  EXPECT_EQ(rig.core.state, m68k::Core::State::running);
  EXPECT_EQ(rig.words_at(rig.core.a(7), 3), (Words{0x2104, 0, 0x1004}));
  rig.step(2);
  EXPECT_EQ(rig.core.d(0), 7U);
}

TEST(M68000Interrupt, Takes44Clocks) {
  CoreRig rig(CpuType::m68000);
  rig.start({CoreRig::nop}, 0);
  rig.core.now = {};
  rig.core.interrupt(Level{1});
  EXPECT_EQ(raw(rig.core.now), 44);
}

TEST(M68020Interrupt, WithTheMasterBitItLeavesAThrowawayFrameThatOneRteUndoes) {
  CoreRig rig(CpuType::m68020);
  rig.load(CoreRig::handler(26), {CoreRig::rte});
  rig.start({CoreRig::nop}, 0x9111);
  rig.core.interrupt(Level{2});
  EXPECT_EQ(rig.core.sr(), 0x2211);
  EXPECT_EQ(rig.stacked(Stack::master), (Words{0x9111, 0, 0x1000, 0x0068}));
  EXPECT_EQ(rig.stacked(Stack::interrupt), (Words{0xB111, 0, 0x1000, 0x1068}));
  rig.step();
  EXPECT_EQ(rig.core.address(), 0x1000U);
  EXPECT_EQ(rig.core.sr(), 0x9111);
  EXPECT_EQ(rig.stacked(Stack::master), Words{});
  EXPECT_EQ(rig.stacked(Stack::interrupt), Words{});
}

}  // namespace
}  // namespace macirq::test
