// The exceptions that instructions and bus cycles cause: frames, vectors and times.
#include <gtest/gtest.h>

#include "tests/m68k/rig.h"

namespace macirq::test {
namespace {

class M68kException : public testing::TestWithParam<CpuType> {
 protected:
  bool is_68000() const { return GetParam() == CpuType::m68000; }

  // The 68020 adds a word of format 0 with the vector's offset.
  Words short_frame(Word sr, Word pc, unsigned vector) const {
    Words frame = {sr, 0, pc};
    if (!is_68000()) frame.push_back(static_cast<Word>(4 * vector));
    return frame;
  }
  // Format 2 holds the address of the instruction at fault too.
  Words frame_with_address(Word sr, Word pc, unsigned vector) const {
    if (is_68000()) return {sr, 0, pc};
    return {sr, 0, pc, static_cast<Word>(0x2000 + 4 * vector), 0, CoreRig::origin};
  }

  void expect_refused(const Words& program, unsigned vector) const {
    SCOPED_TRACE(testing::Message() << std::hex << program[0]);
    CoreRig user(GetParam());
    user.start(program, 0x0315);
    const std::int64_t clocks = user.step();
    EXPECT_EQ(user.core.address(), CoreRig::handler(vector));
    EXPECT_EQ(user.core.sr(), 0x2315);
    EXPECT_EQ(user.stacked(), short_frame(0x0315, 0x1000, vector));
    EXPECT_EQ(user.stacked(Stack::user), Words{});
    if (is_68000()) {
      EXPECT_EQ(clocks, 34);
    }
  }

  CoreRig rig{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(OnEach, M68kException, testing::Values(CpuType::m68000, CpuType::m68020),
                         name_of_cpu);

TEST_P(M68kException, IllegalOpcodesStackTheirOwnAddress) {
  // ILLEGAL, MOVE.B A0,D0, MOVE.W D0,#, LEA D0,A0, JMP (A0)+, and MOVEQ with bit 8 set
  for (const Word opcode : Words{0x4AFC, 0x1008, 0x39C0, 0x41C0, 0x4ED8, 0x7100})
    expect_refused({opcode}, 4);
}

TEST_P(M68kException, LinesAAndFHaveVectorsOfTheirOwn) {
  for (const Word opcode : Words{0xA000, 0xA9FF, 0xAFFF}) expect_refused({opcode}, 10);
  for (const Word opcode : Words{0xF000, 0xF200, 0xFFFF}) expect_refused({opcode}, 11);
}

TEST_P(M68kException, UserModeMayNotRunPrivilegedInstructions) {
  // ORI, ANDI, EORI and MOVE to SR, MOVE to and from USP, RESET, STOP and RTE
  for (const Word opcode :
       Words{0x007C, 0x027C, 0x0A7C, 0x46FC, 0x4E60, 0x4E68, 0x4E70, 0x4E72, 0x4E73})
    expect_refused({opcode, 0x2700}, 8);
}

TEST_P(M68kException, MovecAndMovesArePrivilegedWhereTheyExist) {
  for (const Word opcode : Words{0x4E7A, 0x4E7B, 0x0E90})
    expect_refused({opcode, 0}, is_68000() ? 4 : 8);
}

TEST_P(M68kException, OnlyThe68000LetsUserModeReadTheStatusRegister) {
  if (!is_68000()) return expect_refused({0x40C0}, 8);
  rig.start({0x40C0}, 0x0315);
  rig.step();
  EXPECT_EQ(rig.core.d(0), 0x0315U);
}

TEST_P(M68kException, TheLaterInstructionsAreIllegalOnThe68000Alone) {
  // EXTB, MULU.L, DIVU.L, BFTST, CAS, CMP2, CHK.L, PACK, UNPK, LINK.L, RTD, TRAPF, MOVE CCR, TST A0
  for (const Word opcode : Words{0x49C0, 0x4C00, 0x4C40, 0xE8C0, 0x0AD0, 0x00D0, 0x4100, 0x8140,
                                 0x8180, 0x4808, 0x4E74, 0x51FC, 0x42C0, 0x4A48}) {
    CoreRig fresh(GetParam());
    fresh.start({opcode, 0, 0});
    fresh.step();
    EXPECT_EQ(fresh.core.address() == CoreRig::handler(4), is_68000()) << std::hex << opcode;
  }
}

TEST_P(M68kException, TrapReturnsToTheNextInstructionInUserMode) {
  rig.load(CoreRig::handler(32 + 5), {CoreRig::rte});
  rig.start({0x4E45}, 0x0011);
  rig.step();
  EXPECT_EQ(rig.stacked(), short_frame(0x0011, 0x1002, 32 + 5));
  rig.step();
  EXPECT_EQ(rig.core.address(), 0x1002U);
  EXPECT_EQ(rig.core.sr(), 0x0011);
  EXPECT_EQ(rig.core.a(7), CoreRig::user_stack);
  EXPECT_EQ(rig.stacked(), Words{});
}

TEST_P(M68kException, DivisionByZeroKeepsTheDividendAndClearsCarry) {
  for (const Word opcode : Words{0x80FC, 0x81FC}) {  // DIVU and DIVS #0,D0
    CoreRig fresh(GetParam());
    fresh.core.d(0) = 0x1234'5678;
    fresh.start({opcode, 0}, 0x0011);
    const std::int64_t clocks = fresh.step();
    Words frame = fresh.stacked();
    frame.at(0) &= 0xFFF1;  // N, Z and V are undefined
    EXPECT_EQ(frame, frame_with_address(0x0010, 0x1004, 5));
    EXPECT_EQ(fresh.core.address(), CoreRig::handler(5));
    EXPECT_EQ(fresh.core.d(0), 0x1234'5678U);
    if (is_68000()) {
      EXPECT_EQ(clocks, 38 + 4);
    }
  }
}

TEST_P(M68kException, ChkOfANegativeValueSetsN) {
  rig.core.d(0) = 0xFFFF;
  rig.start({0x41BC, 10}, 0);
  rig.step();
  Words frame = rig.stacked();
  frame.at(0) &= 0xFFF8;  // Z, V and C are undefined
  EXPECT_EQ(frame, frame_with_address(0x0008, 0x1004, 6));
}

TEST_P(M68kException, TrapvTrapsOnOverflow) {
  rig.start({0x4E76}, 0x0002);
  rig.step();
  EXPECT_EQ(rig.stacked(), frame_with_address(0x0002, 0x1002, 7));
  EXPECT_EQ(rig.core.address(), CoreRig::handler(7));
}

TEST_P(M68kException, TraceFollowsTheInstructionAndSparesItsHandler) {
  rig.start({0x70FF}, 0x8000);  // MOVEQ #-1,D0
  const std::int64_t clocks = rig.step();
  EXPECT_EQ(rig.stacked(), frame_with_address(0x8008, 0x1002, 9));
  EXPECT_EQ(rig.core.sr(), 0x2008);
  rig.step();
  EXPECT_EQ(rig.core.address(), CoreRig::handler(9) + 2);
  if (is_68000()) {
    EXPECT_EQ(clocks, 4 + 34);
  }
}

TEST_P(M68kException, TraceGoesByTheBitAsTheInstructionBegins) {
  rig.core.end = never;
  rig.start({0x007C, 0x8000, 0x027C, 0x7FFF});  // ORI and ANDI to SR
  rig.step();
  EXPECT_EQ(rig.core.address(), 0x1004U);
  rig.step();
  EXPECT_EQ(rig.core.address(), CoreRig::handler(9));
  EXPECT_EQ(rig.words_at(rig.core.a(7), 3), (Words{0x2700, 0, 0x1008}));
}

TEST_P(M68kException, TraceOfATrapStacksTheAddressOfItsHandler) {
  rig.start({0x4E40}, 0x8000);
  rig.step();
  Words frames = frame_with_address(0x2000, CoreRig::handler(32), 9);
  for (const Word word : short_frame(0x8000, 0x1002, 32)) frames.push_back(word);
  EXPECT_EQ(rig.stacked(), frames);
}

TEST_P(M68kException, RefusedInstructionsAreNotTraced) {
  for (const auto& [opcode, vector] :
       {std::pair<Word, unsigned>{0x4AFC, 4}, {0xA000, 10}, {0xF000, 11}, {CoreRig::rte, 8}}) {
    CoreRig fresh(GetParam());
    fresh.start({opcode}, 0x8000);
    fresh.step();
    EXPECT_EQ(fresh.stacked(), short_frame(0x8000, 0x1000, vector));
  }
}

TEST_P(M68kException, ATracedStopDoesNotStop) {
  rig.start({0x4E72, 0x2300}, 0xA700);
  rig.step();
  EXPECT_EQ(rig.core.state, m68k::Core::State::running);
  EXPECT_EQ(rig.stacked(), frame_with_address(0x2300, 0x1004, 9));
}

TEST_P(M68kException, ABusErrorComesInPlaceOfTheTrace) {
  rig.core.a(0) = CoreRig::memory_size;
  rig.start({0x4A50}, 0x8000);  // TST.W (A0)
  rig.step();
  EXPECT_EQ(rig.core.address(), CoreRig::handler(2));
  EXPECT_EQ(rig.stacked().size(), is_68000() ? 7U : 16U);
}

TEST_P(M68kException, AJumpToAnOddAddressIsAnAddressError) {
  rig.core.a(0) = 0x2001;
  rig.start({0x4ED0});
  rig.step();
  EXPECT_EQ(rig.core.address(), CoreRig::handler(3));
  EXPECT_EQ(rig.stacked().at(is_68000() ? 2 : 9), 0x2001);
}

TEST_P(M68kException, OddDataIsAnAddressErrorOnThe68000Alone) {
  rig.load(0x2000, {0x1122, 0x3344, 0x5566});
  rig.start({0x2038, 0x2001});  // MOVE.L $2001,D0
  rig.step();
  EXPECT_EQ(rig.core.address(), is_68000() ? CoreRig::handler(3) : 0x1004);
  EXPECT_EQ(rig.core.d(0), is_68000() ? 0U : 0x2233'4455U);
}

TEST_P(M68kException, AFaultWhileStackingAFaultHalts) {
  rig.start({0x4E40});
  rig.core.a(7) = 2 * CoreRig::memory_size;
  rig.step();
  EXPECT_EQ(rig.core.state, m68k::Core::State::halted);
}

TEST_P(M68kException, AnOddHandlerOfAddressErrorsHalts) {
  rig.set_long(4 * 3, 0x2001);
  rig.start({0x6001});
  rig.step();
  EXPECT_EQ(rig.core.state, m68k::Core::State::halted);
}

// The first word has R/W in bit 4 and the function code below. The PC is 2 to 10 bytes on.
TEST(M68000Fault, TheFrameTellsTheAccessTheAddressAndTheOpcode) {
  struct Case {
    Word opcode, sr;
    Long address;
    unsigned vector, access;
  };
  for (const Case& c :
       {Case{0x3010, 0x0000, 0x12'3456, 2, 0x11},  // MOVE.W (A0),D0
        Case{0x3080, 0x2704, 0x12'3456, 2, 0x05},  // MOVE.W D0,(A0)
        Case{0x4ED0, 0x0000, 0x12'3456, 2, 0x12},  // JMP (A0)
        Case{0x3010, 0x2700, 0x01'2345, 3, 0x15}, Case{0x3080, 0x0004, 0x01'2345, 3, 0x01}}) {
    CoreRig rig(CpuType::m68000);
    rig.core.a(0) = c.address;
    rig.start({c.opcode}, c.sr);
    rig.step();
    const Words frame = rig.stacked();
    ASSERT_EQ(frame.size(), 7U);
    EXPECT_EQ(rig.core.address(), CoreRig::handler(c.vector));
    EXPECT_EQ(frame[0] & 0x17U, c.access);
    EXPECT_EQ(Long{frame[1]} << 16 | frame[2], c.address);
    EXPECT_EQ((Words{frame[3], frame[4], frame[5]}), (Words{c.opcode, c.sr, 0}));
    EXPECT_TRUE(frame[6] >= 0x1002 && frame[6] <= 0x100A) << frame[6];
  }
}

// The special status word has DF in bit 8, RW in bit 6 and the function code below.
TEST(M68020Fault, TheShortFrameTellsTheAccessAndTheAddress) {
  for (const auto& [opcode, status] : {std::pair<Word, Word>{0x2010, 0x0141}, {0x2080, 0x0101}}) {
    CoreRig rig(CpuType::m68020);
    rig.core.a(0) = 0xF123'4568;
    rig.start({opcode}, 0x0004);
    rig.step();
    const Words frame = rig.stacked();
    ASSERT_EQ(frame.size(), 16U);
    EXPECT_EQ(rig.words_at(rig.core.a(7), 4), (Words{0x0004, 0, 0x1000, 0xA008}));
    EXPECT_EQ((Words{frame[5], frame[8], frame[9]}), (Words{status, 0xF123, 0x4568}));
  }
}

TEST(M68020Fault, RteTriesTheAccessAgain) {
  CoreRig rig(CpuType::m68020);
  rig.load(CoreRig::handler(2), {0x91C8, CoreRig::rte});  // SUBA.L A0,A0
  rig.core.a(0) = CoreRig::memory_size;
  rig.start({0x2010});  // MOVE.L (A0),D0
  rig.step(4);
  EXPECT_EQ(rig.core.d(0), CoreRig::handler(0));
  EXPECT_EQ(rig.stacked(), Words{});
}

}  // namespace
}  // namespace macirq::test
