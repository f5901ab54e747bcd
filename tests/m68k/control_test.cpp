// Long branches, and the 68020's control registers, frame formats and instruction cache.
#include <gtest/gtest.h>

#include "tests/m68k/rig.h"

namespace macirq::test {
namespace {

TEST(M68000Branch, AWordDisplacementReachesBothEnds) {
  CoreRig rig(CpuType::m68000);
  rig.load(0x9000, {0x6100, 0x8000});  // BSR.W
  rig.start({0x6000, 0x7FFE});
  EXPECT_EQ(rig.step(), 10);
  EXPECT_EQ(rig.step(), 18);
  EXPECT_EQ(rig.core.address(), 0x1002U);
  EXPECT_EQ(rig.stacked(), (Words{0, 0x9004}));
  rig.start({0x6700, 0x7FFE});  // BEQ.W
  EXPECT_EQ(rig.step(), 12);
  EXPECT_EQ(rig.core.address(), 0x1004U);
}

TEST(M68000Branch, ALongBranchIsAShortOneToAnOddAddress) {
  CoreRig rig(CpuType::m68000);
  rig.start({0x60FF, 0, 0x100});
  rig.step();
  EXPECT_EQ(rig.core.address(), CoreRig::handler(3));
  EXPECT_EQ(rig.stacked().at(2), 0x1001);
}

class M68020Control : public testing::Test {
 protected:
  static constexpr Word cacr = 0x002, vbr = 0x801, caar = 0x802;

  void write_control(Word number, Long value) {
    rig.core.d(7) = value;
    run_at(0x2080, {0x4E7B, static_cast<Word>(0x7000 | number)});
  }
  Long read_control(Word number) {
    run_at(0x2090, {0x4E7A, static_cast<Word>(0xE000 | number)});
    return rig.core.a(6);
  }
  // With no flush, unlike the rig's start().
  void run_at(Long address, const Words& instruction) {
    rig.load(address, instruction);
    rig.core.resume_at(address, load_big_endian(&rig.memory[address], 4));
    rig.step();
  }
  // Writes MOVEQ #value,D0 and runs it. The result tells which version was fetched.
  Long run_moveq(Long address, Byte value) {
    rig.load(address, {static_cast<Word>(0x7000 | value)});
    rig.core.start_at(address);
    rig.step();
    return rig.core.d(0);
  }

  CoreRig rig{CpuType::m68020};
};

TEST_F(M68020Control, LongBranchesGoBeyond64KBAndBack) {
  rig.load(0x1'9002, {0x61FF, 0xFFFE, 0x8002});                 // BSR.L to $1006
  rig.start({0x66FF, 0x0001, 0x8000, 0x67FF, 0x0001, 0x0000});  // BNE.L, BEQ.L
  rig.step();
  EXPECT_EQ(rig.core.address(), 0x1'9002U);
  rig.step(2);
  EXPECT_EQ(rig.core.address(), 0x100CU);
  EXPECT_EQ(rig.stacked(), (Words{0x0001, 0x9008}));
}

TEST_F(M68020Control, MovecKeepsTheBitsThatEachRegisterHas) {
  for (const auto& [number, kept] :
       {std::pair<Word, Long>{0, 7}, {1, 7}, {cacr, 3}, {vbr, ~0U}, {0x800, ~0U}}) {
    write_control(number, ~0U);
    EXPECT_EQ(read_control(number), kept) << number;
  }
}

TEST_F(M68020Control, MovecReachesAllThreeStackPointers) {
  EXPECT_EQ(read_control(0x800), CoreRig::user_stack);
  EXPECT_EQ(read_control(0x803), CoreRig::master_stack);
  write_control(0x804, 0x4444);
  EXPECT_EQ(rig.core.a(7), 0x4444U);
  run_at(0x1000, {0x007C, 0x1000});  // ORI to SR
  EXPECT_EQ(rig.core.a(7), CoreRig::master_stack);
  EXPECT_EQ(read_control(0x804), 0x4444U);
}

TEST_F(M68020Control, MovecOfAnUnknownRegisterIsIllegal) {
  rig.start({0x4E7A, 0x0003});
  rig.step();
  EXPECT_EQ(rig.stacked(), (Words{0x2700, 0, 0x1000, 0x0010}));
}

TEST_F(M68020Control, VbrMovesTheVectorsOfTrapsAndInterrupts) {
  write_control(vbr, 0x1'0000);
  rig.set_long(0x1'0080, 0x3000);
  rig.set_long(0x1'007C, 0x4000);
  run_at(0x1000, {0x4E40});
  EXPECT_EQ(rig.core.address(), 0x3000U);
  rig.core.interrupt(Level::highest);
  EXPECT_EQ(rig.core.address(), 0x4000U);
}

TEST_F(M68020Control, MovesExtendsTheSignInAnAddressRegister) {
  rig.core.a(0) = 0x3000;
  rig.core.d(1) = 0x1234'8765;
  rig.start({0x0E58, 0x1800, 0x0E60, 0xA000});  // MOVES.W D1,(A0)+ and -(A0),A2
  rig.step(2);
  EXPECT_EQ(rig.core.a(2), 0xFFFF'8765U);
  EXPECT_EQ(rig.core.a(0), 0x3000U);
}

TEST_F(M68020Control, RteDropsAsMuchAsTheFormatSays) {
  for (const auto& [format, size] :
       {std::pair<Word, Long>{0, 8}, {0x2000, 12}, {0x9000, 20}, {0xA000, 32}, {0xB000, 92}}) {
    rig.start({CoreRig::rte});
    rig.load(rig.core.a(7) = 0x5000, {0x2304, 0, 0x3000, format});
    rig.step();
    EXPECT_EQ(rig.core.a(7), 0x5000 + size);
    EXPECT_EQ(rig.core.address(), 0x3000U);
    EXPECT_EQ(rig.core.sr(), 0x2304);
  }
}

TEST_F(M68020Control, RteLeavesAnUnknownFormatUnderAFormatError) {
  rig.start({CoreRig::rte});
  rig.load(rig.core.a(7) -= 8, {0, 0, 0x3000, 0x3000});
  rig.step();
  EXPECT_EQ(rig.stacked(), (Words{0x2700, 0, 0x1000, 0x0038, 0, 0, 0x3000, 0x3000}));
  EXPECT_EQ(rig.core.address(), CoreRig::handler(14));
}

TEST_F(M68020Control, TrapccSkipsItsOperandAndLongDivisionTrapsOnZero) {
  rig.start({0x57FC, 0x56FB, 0x1111, 0x2222});  // TRAPEQ, TRAPNE.L
  rig.step(2);
  EXPECT_EQ(rig.stacked(), (Words{0x2700, 0, 0x1008, 0x201C, 0, 0x1002}));
  rig.start({0x4C41, 0x0C02});  // DIVS.L D1,D2:D0
  rig.step();
  EXPECT_EQ(rig.words_at(rig.core.a(7) + 2, 5), (Words{0, 0x1004, 0x2014, 0, 0x1000}));
}

TEST_F(M68020Control, T0TracesChangesOfFlowAlone) {
  rig.start({0x7001, 0x6710, 0x6610}, 0x4000);  // MOVEQ #1,D0, BEQ, BNE
  rig.step(2);
  EXPECT_EQ(rig.core.address(), 0x1004U);
  rig.step();
  EXPECT_EQ(rig.stacked(), (Words{0x4000, 0, 0x1016, 0x2024, 0, 0x1004}));
  EXPECT_EQ(rig.core.sr(), 0x2000);
}

TEST_F(M68020Control, TheCacheIsOffAtFirst) {
  run_moveq(0x1000, 1);
  EXPECT_EQ(run_moveq(0x1000, 2), 2U);
}

TEST_F(M68020Control, TheCacheMissesWritesToCodeUntilItIsCleared) {
  write_control(cacr, 1);
  run_moveq(0x1000, 1);
  EXPECT_EQ(run_moveq(0x1000, 2), 1U);
  write_control(cacr, 9);
  EXPECT_EQ(run_moveq(0x1000, 3), 3U);
}

TEST_F(M68020Control, CaarChoosesTheOneEntryToClear) {
  write_control(cacr, 1);
  run_moveq(0x1000, 1);
  run_moveq(0x1010, 1);
  write_control(caar, 0x10);
  write_control(cacr, 5);
  EXPECT_EQ(run_moveq(0x1000, 2), 1U);
  EXPECT_EQ(run_moveq(0x1010, 2), 2U);
}

TEST_F(M68020Control, AddressesThatAre256BytesApartShareAnEntry) {
  write_control(cacr, 1);
  run_moveq(0x1000, 1);
  run_moveq(0x1040, 0);
  EXPECT_EQ(run_moveq(0x1000, 2), 1U);
  run_moveq(0x1100, 0);
  EXPECT_EQ(run_moveq(0x1000, 3), 3U);
}

TEST_F(M68020Control, AFrozenCacheHitsButTakesNothingIn) {
  write_control(cacr, 1);
  run_moveq(0x1000, 1);
  write_control(cacr, 3);
  run_moveq(0x1100, 2);
  EXPECT_EQ(run_moveq(0x1100, 3), 3U);
  EXPECT_EQ(run_moveq(0x1000, 4), 1U);
}

}  // namespace
}  // namespace macirq::test
