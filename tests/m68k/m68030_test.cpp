// The 68030's times against the worked examples of its manual's section 11, and its data cache.
#include <gtest/gtest.h>

#include "tests/m68k/rig.h"

namespace macirq::test {
namespace {

namespace cacr = m68k::cacr;

// The program is in the instruction cache. A1 points above `first`, A2 at a pointer to `second`, A6
// at `third` and A3 at `fourth`, each in a line of its own.
class M68030 : public testing::Test, public CoreRig {
 protected:
  static constexpr Long first = 0x3000;
  static constexpr Long pointer = 0x3020;
  static constexpr Long second = 0x3040;
  static constexpr Long third = 0x3060;
  static constexpr Long fourth = 0x3080;

  M68030() : CoreRig(CpuType::m68030) {}

  std::int64_t clocks_of(const Words& program, int instructions, int waits,
                         const std::vector<Long>& cached = {}) {
    cycle = Clocks{2 + waits};
    core.caches.set_control(cacr::enable | cacr::of_data(cacr::enable | cacr::clear));
    load(origin, program);
    set_long(pointer, second);
    for (Long at = origin; at < origin + 64; at += 4)
      core.caches.instructions.fill(at, load_big_endian<4>(&memory[at]));
    for (const Long at : cached) core.caches.data.fill(at, 0);
    core.a(1) = first + 4;
    core.a(2) = pointer;
    core.a(6) = third;
    core.a(3) = fourth;
    core.start_at(origin);
    core.now = core.finished() + 10_clk;
    return step(instructions);
  }
  Long read_long(Long at) { return core.read<Long>(at); }

  // ADD.L -(A1),D1; AND.L D1,([A2]); MOVE.L (A6),(8,A1); TAS (A3)+; NEG.L D3
  const Words example = {0xD2A1, 0xC3B2, 0x0151, 0x2356, 8, 0x4ADB, 0x4483};
};

TEST_F(M68030, TheManualsExampleWithNoHitsTakes40Clocks) {
  EXPECT_EQ(clocks_of(example, 5, 0), 40);
}

TEST_F(M68030, TheSameWithItsOperandsCachedTakes37) {
  EXPECT_EQ(clocks_of(example, 4, 0, {first, second, third}), 37);
}

TEST_F(M68030, TheSameWithTwoWaitStatesTakes45) {
  EXPECT_EQ(clocks_of(example, 4, 2, {first, second, third}), 45);
}

TEST_F(M68030, TheManualsImmediatesTake12) {
  // EORI.W #$400,-(A1); ADDI.L #$6000FF,D1
  EXPECT_EQ(clocks_of({0x0A61, 0x400, 0x0681, 0x60, 0xFF}, 2, 0), 12);
}

TEST_F(M68030, TheManualsRegisterOperationsTake6) {
  EXPECT_EQ(clocks_of({0xD289, 0x94C1}, 2, 0), 6);  // ADD.L A1,D1; SUBA.W D1,A2
}

TEST_F(M68030, InstructionsTakeTheTimesOfTheTables) {
  struct Case {
    const char* name;
    Words instruction;
    int waits;
    int clocks;
  };
  const std::vector<Case> cases = {
      {"MOVE.L (A6),D0", {0x2016}, 3, 3 + 3 + 2},
      {"MOVE.L 4(A6),(A3)", {0x26AE, 4}, 0, 4 + 4 - 2},
      {"MOVE.L (A6)+,(A3)+", {0x26DE}, 0, 3 + 4 - 1},
      {"MOVE.L 2(A6),D0, in two cycles", {0x202E, 2}, 2, 4 + (4 + 4 - 2) + 2},
      {"MULU.W (A6),D0, whose head hides a wait", {0xC0D6}, 1, 3 + 1 + 28 - 2},
      {"MOVEM.L (A6),D0-D3", {0x4CD6, 0x000F}, 2, 2 + 8 + 4 * 4},
      {"MOVEM.L (A6),D0-D3, slower", {0x4CD6, 0x000F}, 3, 2 + 8 + 4 * 4 + 4},
      {"MOVEM.L D0-D3,(A6)", {0x48D6, 0x000F}, 0, 2 + 4 + 2 * 4},
      {"LEA 16(A6),A0", {0x41EE, 16}, 0, 2 + 2},
      {"PEA (A6)", {0x4856}, 0, 2 + 4},
      {"ASR.L #1,D0", {0xE280}, 0, 4},
      {"BSET #1,D0", {0x08C0, 1}, 0, 6},
      {"BFEXTU D1{0:8},D0", {0xE9C1, 0x0008}, 0, 10},
      {"CMP2.B (A6),D0, whose head hides a clock", {0x00D6, 0}, 0, 3 + 20 - 1},
      {"BRA", {0x6010}, 0, 6},
      {"BSR", {0x6110}, 0, 6},
      {"ORI #,SR", {0x007C, 0x0700}, 0, 12},
  };
  for (const Case& c : cases) EXPECT_EQ(clocks_of(c.instruction, 1, c.waits), c.clocks) << c.name;
}

TEST_F(M68030, AHitNeedNotWaitForAPostedWrite) {
  clocks_of({0x2680, 0x2216}, 0, 100, {third});  // MOVE.L D0,(A3); MOVE.L (A6),D1
  const Clocks began = core.now;
  core.run();
  core.run();
  EXPECT_EQ(raw(core.now - began), 3 + (2 - 1) + 2);
}

TEST_F(M68030, AReadFillsItsLongAndADifferentTagEmptiesTheLine) {
  core.caches.set_control(cacr::all_on);
  set_long(first, 0x1122'3344);
  EXPECT_EQ(core.read<Byte>(first + 1), 0x22);
  read_long(first + 4);
  set_long(first, 0);  // as a bus master would
  EXPECT_EQ(read_long(first), 0x1122'3344U);
  EXPECT_EQ(cycles, 2);
  read_long(first + 0x108);
  EXPECT_EQ(read_long(first), 0U);
}

TEST_F(M68030, WritesGoThroughAndOnlyAlignedLongsAreAllocated) {
  core.caches.set_control(cacr::all_on);
  core.write<Long>(first, 0x1122'3344);
  core.write<Byte>(first + 2, 0x55);
  core.write<Word>(second, 7);
  EXPECT_EQ(words_at(first, 2), (Words{0x1122, 0x5544}));
  EXPECT_EQ(read_long(first), 0x1122'5544U);
  EXPECT_EQ(cycles, 3);
  EXPECT_FALSE(core.caches.data.holds(second));
  core.write<Word>(first + 0x100, 7);
  EXPECT_FALSE(core.caches.data.holds(first));

  core.caches.set_control(cacr::all_on & ~cacr::write_allocate);
  core.write<Long>(third, 1);
  EXPECT_FALSE(core.caches.data.holds(third));
}

TEST_F(M68030, AFillThatFailsStacksTheOperandsAddress) {
  core.caches.set_control(cacr::all_on);
  core.a(0) = memory_size + 1;
  start({0x1010});  // MOVE.B (A0),D0
  step();
  EXPECT_EQ(words_at(core.a(7) + 16, 2), (Words{memory_size >> 16, 1}));
}

TEST_F(M68030, CacrFreezesAndClearsEachCacheByItself) {
  m68k::Caches& caches = core.caches;
  caches.set_control(cacr::all_on);
  caches.instructions.fill(origin, 0);
  read_long(first);
  read_long(second);
  caches.set_control(cacr::all_on | cacr::of_data(cacr::freeze));
  read_long(third);
  EXPECT_FALSE(caches.data.holds(third));
  caches.address = first;
  caches.clear(cacr::of_data(cacr::clear_entry));
  EXPECT_FALSE(caches.data.holds(first));
  EXPECT_TRUE(caches.data.holds(second));
  caches.clear(cacr::of_data(cacr::clear));
  EXPECT_FALSE(caches.data.holds(second));
  EXPECT_TRUE(caches.instructions.holds(origin));
  caches.set_control(~0U);
  EXPECT_EQ(caches.control(), 0x3313U);
}

}  // namespace
}  // namespace macirq::test
