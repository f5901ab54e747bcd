// The 6522's ports, control lines, flags and shift register.
#include "tests/models/bare_via.h"

namespace macirq::test {
namespace {

/// One side of the chip, so that a rule for both is written once.
struct Side {
  Register port;
  std::uint8_t ViaInputs::*pins;
  bool ViaInputs::*c1;
  bool ViaInputs::*c2;
  bool ViaOutputs::*c2_out;
  int c1_flag;
  int c2_flag;
  int control_shift;
  int latch_bit;

  BareVia chip(int control) const {
    BareVia via;
    via.write(Register::peripheral_control, control << control_shift);
    return via;
  }
};
constexpr std::array<Side, 2> sides = {{
    {Register::port_a, &ViaInputs::pa, &ViaInputs::ca1, &ViaInputs::ca2, &ViaOutputs::ca2,
     flag::ca1, flag::ca2, 0, 0x01},
    {Register::port_b, &ViaInputs::pb, &ViaInputs::cb1, &ViaInputs::cb2, &ViaOutputs::cb2,
     flag::cb1, flag::cb2, 4, 0x02},
}};

TEST(ViaPorts, ResetLeavesEveryPinAnInputAndEverySourceOff) {
  const BareVia via;
  for (const Register reg : {Register::direction_a, Register::direction_b, Register::flags,
                             Register::auxiliary_control, Register::peripheral_control}) {
    EXPECT_EQ(via.peek(reg), 0);
  }
  EXPECT_EQ(via.peek(Register::enables), 0x80);
  EXPECT_TRUE(via.out() == ViaOutputs{});
}

TEST(ViaPorts, OnlyOutputPinsShowTheRegister) {
  BareVia via;
  via.write(Register::port_a, 0x55);
  via.write(Register::port_b, 0x33);
  via.write(Register::direction_a, 0x0F);
  via.write(Register::direction_b, 0xF0);
  EXPECT_EQ(via.out().pa, 0xF5);
  EXPECT_EQ(via.out().pb, 0x3F);
}

TEST(ViaPorts, AnOutputPulledLowReadsLowOnPortAAndAsWrittenOnPortB) {
  BareVia via;
  for (const Register reg :
       {Register::port_a, Register::port_b, Register::direction_a, Register::direction_b}) {
    via.write(reg, 0xF0);
  }
  via.drive(&ViaInputs::pa, 0x35);
  via.drive(&ViaInputs::pb, 0x35);
  EXPECT_EQ(via.read(Register::port_a), 0x35);
  EXPECT_EQ(via.read(Register::port_a_quiet), 0x35);
  EXPECT_EQ(via.read(Register::port_b), 0xF5);
}

TEST(ViaPorts, ALatchingPortHoldsItsPinsFromTheActiveEdgeUntilItIsRead) {
  for (const Side& side : sides) {
    BareVia via;
    via.write(Register::auxiliary_control, side.latch_bit);
    via.drive(side.pins, 0x12);
    via.drive(side.c1, 0);
    via.drive(side.pins, 0x34);
    EXPECT_EQ(via.read(side.port), 0x12);
    EXPECT_EQ(via.read(side.port), 0x34);
  }
}

TEST(ViaControlLines, FlagOnlyTheChosenEdge) {
  for (const Side& side : sides) {
    for (int control = 0; control < 8; ++control) {
      const int rising = ((control & 1) != 0 ? side.c1_flag : 0) |  //
                         ((control & 4) != 0 ? side.c2_flag : 0);
      BareVia via = side.chip(control);
      for (const int level : {0, 1}) {
        via.drive(side.c1, level);
        via.drive(side.c2, level);
        EXPECT_EQ(via.flags(), level == 1 ? rising : rising ^ (side.c1_flag | side.c2_flag));
        via.write(Register::flags, 0x7F);
        EXPECT_EQ(via.wait(10).flags(), 0) << "a level is not an edge";
      }
    }
  }
}

TEST(ViaControlLines, AnIndependentFlagSurvivesAnAccessToItsPort) {
  for (const Side& side : sides) {
    BareVia via = side.chip(0x2);
    via.drive(side.c1, 0);
    via.drive(side.c2, 0);
    via.read(side.port);
    via.write(side.port, 0);
    EXPECT_EQ(via.flags(), side.c2_flag);
  }
}

TEST(ViaControlLines, AManualOutputKeepsItsLevelAndSetsNoFlag) {
  for (const Side& side : sides) {
    EXPECT_FALSE(side.chip(0xC).out().*side.c2_out);
    BareVia via = side.chip(0xE);
    via.drive(side.c2, 0);
    via.drive(side.c2, 1);
    EXPECT_TRUE(via.out().*side.c2_out);
    EXPECT_EQ(via.flags(), 0);
  }
}

TEST(ViaControlLines, AHandshakeIsLowFromAWriteToTheActiveEdge) {
  for (const Side& side : sides) {
    BareVia via = side.chip(0x8);
    EXPECT_TRUE(via.out().*side.c2_out);
    via.write(side.port, 0);
    EXPECT_FALSE(via.wait(1000).out().*side.c2_out);
    via.drive(side.c1, 0);
    EXPECT_TRUE(via.out().*side.c2_out);
  }
}

TEST(ViaControlLines, APulseLastsTheCycleAfterTheWrite) {
  for (const Side& side : sides) {
    BareVia via = side.chip(0xA);
    via.write(side.port, 0);
    EXPECT_FALSE(via.out().*side.c2_out);
    EXPECT_TRUE(via.wait(1).out().*side.c2_out);
  }
}

TEST(ViaControlLines, OfTheReadsOnlyRegister1ShakesHands) {
  BareVia via;
  via.write(Register::peripheral_control, 0x88);
  via.read(Register::port_b);
  via.read(Register::port_a_quiet);
  EXPECT_TRUE(via.out().ca2 && via.out().cb2);
  via.read(Register::port_a);
  EXPECT_FALSE(via.out().ca2);
}

// A known fault: a flag that is set only when enabled, or that interrupts when not.
TEST(ViaFlags, ADisabledEdgeSetsItsFlagAndInterruptsOnlyOnceEnabled) {
  BareVia via;
  via.write(Register::enables, 0xFF & ~flag::ca1);
  via.drive(&ViaInputs::ca1, 0);
  EXPECT_EQ(via.flags(), flag::ca1);
  EXPECT_TRUE(via.out().irq_n);
  via.write(Register::enables, flag::any | flag::ca1);
  EXPECT_EQ(via.flags(), flag::any | flag::ca1);
  EXPECT_FALSE(via.out().irq_n);
}

TEST(ViaFlags, Bit7OfAnEnableWriteChoosesSettingOrClearing) {
  BareVia via;
  via.write(Register::enables, 0x83);
  via.write(Register::enables, 0xC0);
  EXPECT_EQ(via.read(Register::enables), 0xC3);
  via.write(Register::enables, 0x42);
  EXPECT_EQ(via.read(Register::enables), 0x81);
}

TEST(ViaFlags, AWriteClearsTheFlagsThatItNamesAndIgnoresBit7) {
  BareVia via;
  via.drive(&ViaInputs::ca1, 0);
  via.drive(&ViaInputs::cb1, 0);
  via.write(Register::flags, flag::any | flag::ca1);
  EXPECT_EQ(via.flags(), flag::cb1);
}

constexpr int pattern = 0xB2;
constexpr int pattern_bit(int n) { return pattern >> (7 - n % 8) & 1; }

/// A chip that begins to shift in cycle 0, with 3 in T2's low latch.
BareVia shifting(int mode, int value) {
  BareVia via;
  via.write(Register::t2_low, 3);
  via.write(Register::auxiliary_control, mode << 2);
  via.origin = via.now;
  via.write(Register::shift, value);
  return via;
}

TEST(ViaShifter, TakesTheTopBitFirstAsAnOutsideClockRises) {
  BareVia via = shifting(0b011, 0);
  for (int n = 0; n < 8; ++n) {
    via.drive(&ViaInputs::cb2, 1 - pattern_bit(n));
    via.drive(&ViaInputs::cb1, 0);
    via.drive(&ViaInputs::cb2, pattern_bit(n));
    EXPECT_EQ(via.flags() & flag::shift, 0);
    via.drive(&ViaInputs::cb1, 1);
  }
  EXPECT_EQ(via.flags() & flag::shift, flag::shift);
  EXPECT_EQ(via.read(Register::shift), pattern);
  EXPECT_EQ(via.flags() & flag::shift, 0);
}

TEST(ViaShifter, GivesTheTopBitFirstAsAnOutsideClockFalls) {
  BareVia via = shifting(0b111, pattern);
  for (int n = 0; n < 8; ++n) {
    via.drive(&ViaInputs::cb1, 0);
    EXPECT_EQ(via.out().cb2, pattern_bit(n) == 1) << n;
    EXPECT_EQ(via.flags() & flag::shift, 0);
    via.drive(&ViaInputs::cb1, 1);
  }
  EXPECT_EQ(via.flags() & flag::shift, flag::shift);
}

// Half a period is one cycle at the full rate, and the latch plus two at T2's.
TEST(ViaShifter, SendsEightBitsOnItsOwnClockAndStops) {
  for (const auto& [mode, half] : {std::pair{0b110, 1}, {0b101, 5}}) {
    BareVia via = shifting(mode, pattern);
    for (int n = 0; n < 8; ++n) {
      EXPECT_FALSE(via.at((2 * n + 1) * half).out().cb1);
      EXPECT_EQ(via.out().cb2, pattern_bit(n) == 1) << n;
      EXPECT_EQ(via.at((2 * n + 2) * half - 1).flags(), 0);
      EXPECT_TRUE(via.wait(1).out().cb1);
    }
    EXPECT_EQ(via.flags(), flag::shift);
    EXPECT_EQ(via.chip.next_change(), never);
  }
}

TEST(ViaShifter, ReceivesEightBitsOnItsOwnClock) {
  for (const auto& [mode, half] : {std::pair{0b010, 1}, {0b001, 5}}) {
    BareVia via = shifting(mode, 0);
    for (int n = 0; n < 8; ++n) via.at((2 * n + 1) * half).drive(&ViaInputs::cb2, pattern_bit(n));
    EXPECT_EQ(via.at(16 * half).flags() & flag::shift, flag::shift);
    EXPECT_EQ(via.wait(100).peek(Register::shift), pattern);
  }
}

TEST(ViaShifter, RepeatsItsByteWithNoFlagInTheEndlessMode) {
  BareVia via = shifting(0b100, pattern);
  for (int n = 0; n < 24; ++n) EXPECT_EQ(via.at(10 * n + 5).out().cb2, pattern_bit(n) == 1) << n;
  EXPECT_EQ(via.flags(), 0);
}

TEST(ViaShifter, KeepsItsByteWhileItIsOff) {
  BareVia via = shifting(0b000, pattern);
  for (int edge = 0; edge < 16; ++edge) via.drive(&ViaInputs::cb1, edge % 2);
  EXPECT_EQ(via.peek(Register::shift), pattern);
  EXPECT_EQ(via.flags(), flag::cb1);
}

}  // namespace
}  // namespace macirq::test
