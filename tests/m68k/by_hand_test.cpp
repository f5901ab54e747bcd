// What qemu-m68k cannot be the reference for, worked out from Motorola's descriptions.
#include <gtest/gtest.h>

#include "tests/m68k/rig.h"

namespace macirq::test {
namespace {

class M68020ByHand : public testing::Test {
 protected:
  static constexpr Long table = 0x3000;
  static constexpr Byte x = 16, n = 8, z = 4, v = 2, c = 1;

  void run(const Words& instruction, Byte ccr = 0) {
    rig.start(instruction, 0x2700 | ccr);
    rig.step();
  }
  // Z and C after CMP2 (A0),Rn. N and V are undefined.
  int compared(Word opcode, const Words& bounds, unsigned number, Long value) {
    rig.load(core.a(0) = table, bounds);
    core.registers[number] = value;
    run({opcode, static_cast<Word>(number << 12)}, x | z | c);
    EXPECT_TRUE(core.flags.x);
    EXPECT_EQ(core.address(), 0x1004U);
    return core.ccr() & (z | c);
  }

  CoreRig rig{CpuType::m68020};
  m68k::Core& core = rig.core;
};

TEST_F(M68020ByHand, PackAdjustsBeforeItJoinsTheDigits) {
  core.d(0) = 0xAAAA'3739;
  core.d(1) = 0x1111'1111;
  run({0x8340, 0}, 0x1F);
  EXPECT_EQ(core.d(1), 0x1111'1179U);
  EXPECT_EQ(core.ccr(), 0x1F);
  run({0x8340, 0x01C8});  // $3739 + $01C8 = $3901
  EXPECT_EQ(core.d(1), 0x1111'1191U);
}

TEST_F(M68020ByHand, UnpkAdjustsAfterItPartsTheDigits) {
  core.d(0) = 0xAAAA'AA79;
  core.d(1) = 0x1111'1111;
  run({0x8380, 0x3030}, 0x1F);
  EXPECT_EQ(core.d(1), 0x1111'3739U);
  EXPECT_EQ(core.ccr(), 0x1F);
  run({0x8380, 0xFFF8});  // $0709 - 8
  EXPECT_EQ(core.d(1), 0x1111'0701U);
}

TEST_F(M68020ByHand, PackAndUnpkInMemoryKeepTheHighDigitAtTheLowAddress) {
  rig.load(table, {0x3432, 0xEEEE, 0xEEEE});
  core.a(0) = table + 2;
  core.a(1) = table + 4;
  run({0x8348, 0});  // PACK -(A0),-(A1)
  EXPECT_EQ(rig.words_at(table, 3), (Words{0x3432, 0xEE42, 0xEEEE}));
  EXPECT_EQ(core.a(0), table);
  EXPECT_EQ(core.a(1), table + 3);
  core.a(0) = table + 4;
  core.a(1) = table + 6;
  run({0x8388, 0xF0F0});  // UNPK -(A0),-(A1)
  EXPECT_EQ(rig.words_at(table, 3), (Words{0x3432, 0xEE42, 0xF4F2}));
  EXPECT_EQ(core.a(0), table + 3);
  EXPECT_EQ(core.a(1), table + 4);
}

TEST_F(M68020ByHand, Cmp2TakesEveryByteAgainstSignedAndUnsignedBounds) {
  for (const auto& [lower, upper] : {std::pair{16, 32}, {16, 240}, {-16, 16}, {-100, -5}, {7, 7}}) {
    const auto bounds = static_cast<Word>((lower & 0xFF) << 8 | (upper & 0xFF));
    for (Long byte = 0; byte < 256; ++byte) {
      const int value = static_cast<int>(byte) - (lower < 0 && byte > 127 ? 256 : 0);
      const int flags = value == lower || value == upper ? z
                        : value < lower || value > upper ? c
                                                         : 0;
      ASSERT_EQ(compared(0x00D0, {bounds}, 1, 0xABCD'EF00 | byte), flags) << value << " " << bounds;
    }
  }
}

TEST_F(M68020ByHand, Cmp2TakesWordsAndLongs) {
  EXPECT_EQ(compared(0x02D0, {0x1000, 0x9000}, 1, 0xFFFF'8000), 0);
  EXPECT_EQ(compared(0x02D0, {0x1000, 0x9000}, 1, 0x9001), c);
  EXPECT_EQ(compared(0x04D0, {0xFFFF, 0, 1, 0}, 1, 0x1'0000), z);
  EXPECT_EQ(compared(0x04D0, {0xFFFF, 0, 1, 0}, 1, 0xFFFE'FFFF), c);
}

TEST_F(M68020ByHand, Cmp2TakesAllOfAnAddressRegisterAgainstExtendedBounds) {
  EXPECT_EQ(compared(0x02D0, {0xFFF0, 0x0010}, 9, 0xFFFF'FFF0), z);
  EXPECT_EQ(compared(0x02D0, {0xFFF0, 0x0010}, 9, 0x0000'FFF8), c);
  EXPECT_EQ(compared(0x00D0, {0xF010}, 9, 0x105), c);
}

TEST_F(M68020ByHand, Chk2TrapsOutOfBoundsAlone) {
  rig.load(table, {10, 20});
  for (const Long value : {9U, 10U, 15U, 20U, 21U}) {
    core.d(1) = value;
    run({0x02F8, 0x1800, table});
    const bool is_within = value >= 10 && value <= 20;
    EXPECT_EQ(core.address(), is_within ? 0x1006 : CoreRig::handler(6));
    if (is_within) continue;
    EXPECT_EQ(rig.words_at(core.a(7) + 2, 5), (Words{0, 0x1006, 0x2018, 0, 0x1000}));
  }
}

TEST_F(M68020ByHand, BfffoInARegisterWrapsRoundAndAddsTheWholeOffset) {
  struct Case {
    Long value, offset, width, result;
    int flags;
  };
  for (const Case& one :
       {Case{0x8000'0000, 0, 32, 0, n}, Case{1, 0, 0, 31, 0}, Case{0x0010'0000, 8, 8, 11, 0},
        Case{0xFF00'FFFF, 8, 8, 16, z}, Case{0, 5, 32, 37, z}, Case{0x2000'0000, 28, 8, 34, 0},
        Case{0x0010'0000, 72, 40, 75, 0}, Case{2, 0U - 4, 4, 0U - 2, 0}}) {
    core.d(0) = one.value;
    core.d(1) = one.offset;
    core.d(2) = one.width;
    run({0xEDC0, 0x3862}, x | v | c);  // BFFFO D0{D1:D2},D3
    EXPECT_EQ(core.d(3), one.result);
    EXPECT_EQ(core.ccr(), x | one.flags) << one.result;
  }
  core.d(0) = 0x4000'0000;
  run({0xEDC0, 0x0784});  // BFFFO D0{30:4},D0
  EXPECT_EQ(core.d(0), 33U);
}

TEST_F(M68020ByHand, AByteOnTheStackTakesAWordInAddxTasAndCas) {
  run({0xDF0F});  // ADDX.B -(A7),-(A7)
  EXPECT_EQ(core.a(7), CoreRig::interrupt_stack - 4);
  run({0x0ADF, 0});  // CAS.B D0,D0,(A7)+
  EXPECT_EQ(core.a(7), CoreRig::interrupt_stack - 2);
  run({0x4ADF});  // TAS (A7)+
  EXPECT_EQ(core.a(7), CoreRig::interrupt_stack);
}

TEST_F(M68020ByHand, ArithmeticShiftsInMemoryMindTheSign) {
  rig.load(core.a(0) = table, {0x4001});
  run({0xE1D0});  // ASL (A0)
  EXPECT_EQ(core.ccr(), n | v);
  run({0xE0D8});  // ASR (A0)+
  EXPECT_EQ(rig.words_at(table, 1), Words{0xC001});
}

TEST_F(M68020ByHand, Cas2LoadsTheFirstOperandIntoASharedRegister) {
  rig.load(table, {0x1111, 0x2222});
  core.a(0) = table;
  core.a(1) = table + 2;
  run({0x0CFC, 0x8040, 0x9080});  // CAS2.W D0:D0,D1:D2,(A0):(A1)
  EXPECT_EQ(core.d(0), 0x1111U);
}

TEST_F(M68020ByHand, TheLeastNumberDividedByMinusOneOverflows) {
  // DIVS.W D1,D0, DIVS.L D1,D0 and DIVS.L D1,D0:D2
  for (const Words& division : {Words{0x81C1}, {0x4C41, 0x0800}, {0x4C41, 0x2C00}}) {
    core.d(0) = 0x8000'0000;
    core.d(1) = ~0U;
    run(division, c);
    EXPECT_EQ(core.ccr() & (v | c), v);
    EXPECT_EQ(core.d(0), 0x8000'0000U);
    EXPECT_EQ(core.d(2), 0U);
  }
}

}  // namespace
}  // namespace macirq::test
