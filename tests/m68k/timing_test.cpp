// The 68020's times, against the cache case of Motorola's tables.
#include <gtest/gtest.h>

#include "tests/m68k/rig.h"

namespace macirq::test {
namespace {

// Of the second time that it is done, when the cache holds all that it fetches.
template <class Action>
std::int64_t cached_clocks(const Words& program, Word sr, Clocks cycle, const Action& action) {
  CoreRig rig(CpuType::m68020);
  rig.cycle = cycle;
  rig.core.caches.set_control(1);
  rig.load(CoreRig::origin, program);
  // Where RTS and RTE go, in another entry of the cache than the program's.
  rig.load(0x5000, program[0] == CoreRig::rte ? Words{0x2700, 0, 0x1080, 0} : Words{0, 0x1080});
  Clocks began{};
  for (int pass = 0; pass < 2; ++pass) {
    rig.core.set_sr(sr);
    rig.core.registers.fill(0x3000);
    rig.core.a(7) = 0x5000;
    rig.core.start_at(CoreRig::origin);
    began = rig.core.now = rig.core.finished();
    action(rig.core);
  }
  return raw(rig.core.finished() - began);
}

std::int64_t cached_clocks(const Words& instruction, Clocks cycle = 3_clk) {
  return cached_clocks(instruction, 0x2702, cycle, [](m68k::Core& core) { core.run(); });
}

TEST(M68020Time, InstructionsTakeTheirOwnTimeAndThatOfTheirAddress) {
  struct Case {
    const char* name;
    Words instruction;
    int clocks;
  };
  const std::vector<Case> cases = {
      {"NOP", {0x4E71}, 2},
      {"MOVE.L D0,D1", {0x2200}, 2},
      {"MOVE.L (A0)+,(A1)+", {0x22D8}, 7},
      {"MOVE.L 4(A0),-(A1)", {0x2328, 4}, 8},
      {"MOVE.L #,D0", {0x203C, 0, 0}, 6},
      {"MOVE.L ([A0]),D0", {0x2030, 0x0151}, 6 + 7 + 5 - 4},
      {"MOVEM.L D0-D3,-(SP)", {0x48E7, 0xF000}, 4 + 3 * 4 + 4},
      {"MOVEM.L (SP)+,D0-D3", {0x4CDF, 0x000F}, 8 + 4 * 4 + 4},
      {"ADD.L (A0),D0", {0xD090}, 2 + 4},
      {"ADD.L D0,-(A0)", {0xD1A0}, 4 + 5},
      {"ADDI.L #,(A0)+", {0x0698, 0, 1}, 4 + 8},
      {"CLR.L (A0)", {0x4290}, 4 + 2},
      {"MOVES.L (A0),D0", {0x0E90, 0x0000}, 7 + 2},
      {"MOVES.L D0,(A0)", {0x0E90, 0x0800}, 5 + 2},
      {"MULU.W D1,D0", {0xC0C1}, 27},
      {"DIVS.L D1,D0", {0x4C41, 0x0800}, 90 + 2},
      {"LSL.L #8,D0", {0xE188}, 4},
      {"ROXL.L #1,D0", {0xE390}, 12},
      {"BFEXTU (A0){0:8},D0", {0xE9D0, 0x0008}, 13 + 2},
      {"BRA, from the start of a long", {0x6010}, 6 + 1},
      {"BEQ.B, not taken", {0x6710}, 4},
      {"BEQ.L, not taken", {0x67FF, 0, 0x10}, 6},
      {"DBRA, the same", {0x51C8, 0x10}, 6 + 1},
      {"JSR 16(A0)", {0x4EA8, 0x10}, 5 + 4},
      {"RTS", {0x4E75}, 10},
      {"ORI #,SR", {0x007C, 0x0700}, 12},
      {"TRAP", {0x4E41}, 20},
      {"line A", {0xA000}, 20},
      {"RTE", {0x4E73}, 21},
  };
  for (const Case& c : cases) EXPECT_EQ(cached_clocks(c.instruction), c.clocks) << c.name;
}

TEST(M68020Time, TrapsThatStackTheInstructionsAddressTake25Clocks) {
  EXPECT_EQ(cached_clocks({0x4E76}), 25) << "TRAPV";
  EXPECT_EQ(cached_clocks({0x50FC}), 25) << "TRAPT";
  EXPECT_EQ(cached_clocks({CoreRig::nop}, 0xA700, 3_clk, [](m68k::Core& core) { core.run(); }),
            2 + 25);
}

TEST(M68020Time, AnInterruptTakes26ClocksOr41WithTheMasterStack) {
  const auto interrupt = [](m68k::Core& core) { core.interrupt(Level{1}); };
  EXPECT_EQ(cached_clocks({CoreRig::nop}, 0x2000, 3_clk, interrupt), 26);
  EXPECT_EQ(cached_clocks({CoreRig::nop}, 0x3000, 3_clk, interrupt), 41);
}

TEST(M68020Time, WaitStatesAndMisalignmentAddBusTime) {
  EXPECT_EQ(cached_clocks({0x22D8}, 5_clk), 7 + 2 * 2);  // MOVE.L (A0)+,(A1)+
  EXPECT_EQ(cached_clocks({0x2028, 2}), 7 + 3);          // MOVE.L 2(A0),D0
}

TEST(M68020Time, AWriteIsPostedUntilTheBusIsNeededOrANopWaits) {
  constexpr Word store = 0x2080;  // MOVE.L D0,(A0): a clock, and its cycle
  const auto own_time = [](const Words& program) {
    std::int64_t clocks = 0;
    cached_clocks(program, 0x2700, 20_clk, [&](m68k::Core& core) {
      const Clocks began = core.now;
      core.run();
      core.run();
      clocks = raw(core.now - began);
    });
    return clocks;
  };
  EXPECT_EQ(own_time({store, 0x2200}), 1 + 1 + 2);        // MOVE.L D0,D1
  EXPECT_EQ(own_time({store, store}), 1 + 20 + 1);        // it is posted in its turn
  EXPECT_EQ(own_time({store, 0x2210}), 1 + 20 + 20 + 2);  // MOVE.L (A0),D1
  EXPECT_EQ(own_time({store, CoreRig::nop}), 1 + 20 + 2);
}

TEST(M68020Time, AFetchThatMissesHidesBehindLongWork) {
  CoreRig rig(CpuType::m68020);
  rig.cycle = 5_clk;
  rig.start(Words(12, 0xC0C1));  // MULU.W D1,D0
  rig.cycles = 0;
  EXPECT_EQ(rig.step(8), 8 * 27);
  EXPECT_EQ(rig.cycles, 4);
}

TEST(M68020Time, AMissFetchesOneLongForTwoWords) {
  for (const Long cache_control : {0U, 1U}) {
    CoreRig rig(CpuType::m68020);
    rig.core.caches.set_control(cache_control);
    rig.start(Words(20, CoreRig::nop));
    rig.step(16);
    rig.core.start_at(CoreRig::origin);
    rig.cycles = 0;
    rig.step(16);
    EXPECT_EQ(rig.cycles, cache_control == 0 ? 8 : 0);
  }
}

}  // namespace
}  // namespace macirq::test
