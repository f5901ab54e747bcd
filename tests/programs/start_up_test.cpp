// What the start-up code of INITs and applications expects of the system.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using StartUpCode = Workshop;

const std::string in_32_bits = "os.addressing = 32\n";

TEST_F(StartUpCode, FindsTheMachineInLowMemory) {
  struct Known {
    const char* machine;
    int rom_85, rom_version, number, processor, colour;
  };
  for (const Known& one :
       {Known{"plus", 0x7FFF, 0x75, 2, 1, 0}, Known{"se", 0x7FFF, 0x276, 3, 1, 0},
        Known{"macii", 0x3FFF, 0x178, 4, 3, 1}, Known{"iici", 0x3FFF, 0x67C, 9, 4, 1}}) {
    const auto is = [](int value, const char* place) {
      return "same w, #" + std::to_string(value) + ", " + place + "\n";
    };
    expect_to_hold(
        is(one.rom_85, "0x28E") + is(0x700, "0x15A") + is(2, "0xA58") + is(20, "0xBAA") +
            "move.l 0x2AE,a0\n" + is(one.rom_version, "8(a0)") +
            "tst.w 0x20C; must ne; tst.b 0xA5E; must ne\n"
            "lea -16(sp),sp; move.l sp,a0; moveq #0,d0; .word 0xA090; gives -5501\n"
            "moveq #3,d0; .word 0xA090; gives -5502; moveq #2,d0; .word 0xA090; gives 0\n" +
            is(2, "(sp)+") + is(one.number, "(sp)+") + is(0x700, "(sp)+") +
            is(one.processor, "(sp)+") + is(one.colour, "(sp)+") + "addq.l #6,sp; rts",
        {one.machine});
  }
}

// 15.6672 MHz, and 6 clocks a turn
TEST_F(StartUpCode, FindsTheSpeedOfADelayLoop) {
  expect_to_hold("same w, #2611, 0xD00; rts", {"macii"});
}

TEST_F(StartUpCode, GetsTheUsualSelectorsFromGestalt) {
  expect_to_hold(R"(
        .macro  answers selector, value
        code_in 0, "\selector"
        _Gestalt
        gives   0
        same    l, #\value, a0
        .endm
        answers vers, 1
        answers "qd  ", 0x230
        answers "fpu ", 0
        answers "mmu ", 1
        answers "vm  ", 0
        answers hdwr, 0x9B
        answers lram, 8<<20
        answers evnt, 1
        code_in 0, sysa
        _Gestalt
        gives   -5551
        code_in 0, vers
        lea     plus_one,a0
        .word   0xA5AD                  | ReplaceGestalt
        gives   0
        move.l  a0,old
        answers vers, 2
        code_in 0, vers
        .word   0xA7AD                  | GetGestaltProcPtr
        same    l, #plus_one, a0
        code_in 0, none
        .word   0xA5AD
        gives   -5551
        rts
plus_one: clr.w -(sp)
        pl      10(sp)
        pl      10(sp)
        move.l  old,a0
        jsr     (a0)
        move.w  (sp)+,12(sp)
        move.l  (sp)+,a0
        move.l  (sp)+,a1
        addq.l  #1,(a1)
        addq.l  #4,sp
        jmp     (a0)
old:    .long   0)",
                 {"macii"});
}

TEST_F(StartUpCode, HasCacheCallsWhereThereIsACache) {
  assemble(".word 0xA0BD; moveq #1,d0; .word 0xA198; rts");
  EXPECT_EQ(expect_file_to_hold({"macii", "iici"})["programs"]["mine"]["d0"], 0);
  EXPECT_THAT(text(result_on("plus")["violations"][0]["detail"]),
              testing::HasSubstr("this machine or System version does not have it"));
}

TEST_F(StartUpCode, ResizesBlocks) {
  write_application({R"(
        moveq   #8,d0
        _NewHandle
        move.l  a0,a2
        move.l  (a2),a0
        move.l  #0x11223344,4(a0)
        moveq   #8,d0
        _NewPtr
        move.l  a0,a3
        move.l  a2,a0
        _HLock
        move.l  #1000,d0
        .word   0xA024                  | SetHandleSize, with the pointer's block in the way
        gives   -108
        .word   0xA02B                  | EmptyHandle
        gives   -112
        .word   0xA02A, 0xA049          | HUnlock and HPurge
        move.l  #1000,d0
        .word   0xA024
        gives   0
        _GetHandleSize
        same    l, #1000, d0
        _HGetState
        same    b, #0x40, d0
        move.l  (a2),a1
        same    l, #0x11223344, 4(a1)
        .word   0xA01C                  | FreeMem
        move.l  d0,d7
        moveq   #100,d0
        .word   0xA024
        .word   0xA01C
        sub.l   d7,d0
        same    l, #900, d0
        .word   0xA02B
        same    l, #0, (a2)
        moveq   #6,d0
        .word   0xA027                  | ReallocHandle
        _GetHandleSize
        same    l, #6, d0
        move.l  a3,a0
        moveq   #3,d0
        .word   0xA020                  | SetPtrSize
        _GetPtrSize
        same    l, #3, d0
        rts)"});
  expect_file_to_hold();
  expect_file_to_hold({"iici"}, in_32_bits + one_program);
}

TEST_F(StartUpCode, AllocatesInTheZoneThatItSets) {
  write_application({R"(
        .word   0xA11A                  | GetZone
        same    l, 0x2AA, a0
        move.l  0x2A6,a0
        .word   0xA01B                  | SetZone
        moveq   #4,d0
        _NewHandle
        .word   0xA126                  | HandleZone
        same    l, 0x2A6, a0
        move.l  0x2AA,a0
        .word   0xA01B
        .word   0xA061                  | MaxBlock
        _NewPtr
        gives   0
        .word   0xA148                  | PtrZone
        same    l, 0x2AA, a0
        rts)"});
  expect_file_to_hold();
}

TEST_F(StartUpCode, HasItsGrowZoneFunctionAskedForRoom) {
  write_application({R"(
        move.l  #60000,d0
        _NewHandle
        move.l  a0,-4(a5)
        lea     free(pc),a0
        .word   0xA04B
        move.l  #70000,d0
        _NewPtr
        gives   0
        move.l  #70000,d0
        _NewPtr
        gives   -108
        rts
free:   move.l  -4(a5),a0
        _GetHandleSize
        tst.l   d0
        bmi.s   1f
        move.l  d0,8(sp)
        .word   0xA02B
1:      move.l  (sp)+,(sp)
        rts)"});
  expect_file_to_hold();
}

TEST_F(StartUpCode, CopiesHandlesAndStrings) {
  expect_to_hold(R"(
        lea     words,a0
        moveq   #3,d0
        .word   0xA9E3                  | PtrToHand
        gives   0
        move.l  a0,a2
        .word   0xA9E1                  | HandToHand
        move.l  a0,a1
        move.l  a2,a0
        .word   0xA9E4                  | HandAndHand
        lea     words,a0
        moveq   #2,d0
        .word   0xA9EF                  | PtrAndHand
        _GetHandleSize
        same    l, #8, d0
        move.l  (a0),a0
        lea     upper,a1
        move.l  #0x80008,d0
        .word   0xA03C                  | CmpString
        gives   0
        move.l  #0x80008,d0
        .word   0xA43C                  | with case
        gives   1
        tool    0xA85D, b, "pea words", "pea 9"
        same    b, #1, d0
        tool    0xA85D, b, "pea words", "pea 8"
        same    b, #0, d0
        lea     upper,a0
        moveq   #-42,d0
        tool    0xA9EE, none, "pw 0"
        same    l, #0x032D3432, upper
        rts
words:  .ascii  "abc."
upper:  .ascii  "ABCABCAB")");
}

TEST_F(StartUpCode, ReadsItsResources) {
  write_init(R"asm(
        tool    0xA994, w               | CurResFile
        move.w  d0,d7
        move.l  0xA50,a0                | its map is at TopMapHndl
        move.l  (a0),a0
        same    w, 20(a0), d7
        tool    0xA80D, w, "pcode TEXT"
        same    w, #2, d0
        tool    0xA99B, none, "pw 0"    | SetResLoad
        tool    0xA80E, l, "pcode TEXT", "pw 2"
        move.l  d0,a2
        same    l, #0, (a2)
        tool    0xA9A5, l, "pl a2"      | SizeRsrc
        same    l, #6, d0
        tool    0xA99B, none, "pw 0x100"
        tool    0xA9A2, none, "pl a2"
        move.l  (a2),a0
        same    w, #0x7365, (a0)
        tool    0xA9A4, w, "pl a2"      | HomeResFile
        same    w, d7, d0
        tool    0xA9A6, w, "pl a2"
        same    w, #0x20, d0
        lea     -16(sp),sp
        move.l  sp,a3
        tool    0xA9A8, none, "pl a2", "pea (a3)", "pea 2(a3)", "pea 6(a3)"
        same    w, #9, (a3)
        same    l, #0x046E616D, 6(a3)
        lea     16(sp),sp
        tool    0xA9A1, l, "pcode DATA", "pea name(pc)"
        must    ne
        tool    0xA9B9, l, "pw 4"       | the watch is the System file's
        must    ne
        tool    0xA81F, l, "pcode CURS", "pw 4"
        must    eq
        tool    0xA998, none, "pw 0"    | UseResFile
        tool    0xA9A0, l, "pcode TEXT", "pw 8"
        must    eq
        tool    0xA9AF, w
        gives   -192
        tool    0xA997, w, "pea name(pc)"
        gives   -1
        same    w, #-43, ResErr
        tool    0xA9AB, none, "pl a2", "pcode TEXT", "pw 1", "pea name(pc)"
        same    w, #-194, ResErr
        rts
name:   .ascii  "\4NAME")asm",
             {{"TEXT", 8, "first"}, {"TEXT", 9, "second", 0x20}, {"DATA", 1, "x"}});
  expect_file_to_hold();
  expect_file_to_hold({"iici"}, in_32_bits + one_program);
}

TEST_F(StartUpCode, FindsNoFile) {
  expect_to_hold(R"(
        lea     block,a0
        move.l  #name,18(a0)
        .word   0xA000                  | Open
        gives   -43
        .word   0xA200                  | HOpen
        gives   -43
        .word   0xA014                  | GetVol
        gives   -35
        moveq   #9,d0
        .word   0xA260                  | GetCatInfo
        gives   -43
        move.w  #96,24(a0)
        .word   0xA001
        gives   -51
        move.l  #done,12(a0)
        .word   0xA402                  | Read, asynchronously
        same    w, #-51, 16(a0)
        same    w, #-51, ApplScratch
        tool    0xA823, w, "pw 0x8000", "pcode pref", "pw 0", "pea block", "pea block", "moveq #0,d0"
        must    mi
        rts
done:   move.w  d0,ApplScratch
        rts
block:  .fill   120
name:   .ascii  "\5Prefs")");
}

TEST_F(StartUpCode, DrawsItsIcon) {
  assemble(R"asm(
        link    a6,#-400
        pl      a5
        lea     -4(a6),a5
        lea     -340(a6),a2
        tool    0xA86E, none, "pea -4(a5)"
        tool    0xA86F, none, "pl a2"
        same    l, -4(a5), a2
        move.l  0x824,d0
        same    l, -126(a5), d0         | screenBits
        same    l, 2(a2), d0
        move.l  -116(a5),d7
        same    l, 20(a2), d7           | portRect
        same    l, #1, -130(a5)
        lea     -360(a6),a3
        tool    0xA8A7, none, "pl a3", "pw 1", "pw 2", "pw 33", "pw 34"
        tool    0xA8A8, none, "pl a3", "pw 10", "pw 20"
        tool    0xA8A9, none, "pl a3", "pw 1", "pw 1"
        same    l, #(23<<16)+12, (a3)
        same    l, #(53<<16)+42, 4(a3)
        tool    0xA8EC, none, "pea 2(a2)", "pea 2(a2)", "pl a3", "pl a3", "pw 3", "pea 0"
        tool    0xA874, none, "pl a3"
        same    l, (a3), a2
        tool    0xA87D, none, "pl a2"
        move.l  (sp)+,a5
        lea     -400(a6),a0
        same    l, a0, sp
        unlk    a6
        move.l  d7,d0
        rts)asm");
  EXPECT_EQ(expect_file_to_hold({"plus"})["programs"]["mine"]["d0"], 342 << 16 | 512);
  EXPECT_EQ(expect_file_to_hold({"macii"})["programs"]["mine"]["d0"], 480 << 16 | 640);
}

TEST_F(StartUpCode, BuildsAColourIcon) {
  expect_to_hold(R"(
        tool    0xAA1E, l, "pw 128"     | GetCIcon
        must    eq
        tool    0xAA00, none, "pea port"
        move.l  port+2,a0
        move.l  (a0),a0
        same    w, #8, 32(a0)           | its depth
        tool    0xAA03, l               | NewPixMap
        move.l  d0,a2
        tool    0xAA18, l, "pw 4"       | GetCTable
        move.l  d0,a0
        move.l  (a0),a0
        same    w, #15, 6(a0)
        tool    0xAA04, none, "pl a2"
        tool    0xAA02, none, "pea port"
        tool    0xABC9, w, "pea port", "pw 0", "pw 0", "pw 128", "move.w #0x500,d0"
        gives   0
        rts
port:   .fill   108)",
                 {"macii"});
}

// Of 8 MB, nearly 6 are for partitions.
TEST_F(StartUpCode, TakesHighMemoryByLoweringBufPtr) {
  write_application({"rts", {}, "", 0x1080, 5 << 20}, "large");
  assemble("sub.l #1<<20,0x10C; rts");
  const std::string both = one_program + "[[program]]\nname = 'large'\nfile = 'large'\n";
  EXPECT_THAT(rules_broken(both), testing::ElementsAre("launch"));
  assemble("sub.l #1<<16,0x10C; rts");
  EXPECT_THAT(rules_broken(both), testing::IsEmpty());
}

TEST_F(StartUpCode, RunsInASmallPartition) {
  for (const auto& [flags, size] : {std::pair{0x1480U, 10U}, {0x1480U, 15U}, {0x0080U, 20U}}) {
    write_application(
        {"move.l #5000,d0; _NewPtr; gives 0; wait 2; rts", {}, "", flags, size << 10, 256});
    expect_file_to_hold();
  }
}

// THINK C's way: words go up from CurStackBase until they meet A5 exactly.
TEST_F(StartUpCode, UnpacksItsGlobalsFromCurStackBase) {
  Application application{R"(
        tool    0xA9A0, l, "pcode DATA", "pw 0"
        move.l  d0,a2
        tool    0xA9A4, w, "pl a2"
        same    w, 0x900, d0            | CurApRefNum
        move.l  (a2),a0
        move.l  0x908,a1
1:      move.w  (a0)+,(a1)+
        cmp.l   a5,a1
        bne.s   1b
        same    w, #0x4142, -258(a5)
        same    w, #0x595A, -2(a5)
        rts)",
                          {{"DATA", 0, "AB" + std::string(254, 0) + "YZ"}}};
  application.globals = 258;
  write_application(application);
  expect_file_to_hold();
}

// The way of MPW, CodeWarrior and Retro68: a near segment patches LoadSeg with a loader of its own.
TEST_F(StartUpCode, LoadsAFarSegmentItself) {
  const std::string loader = raw_code(R"asm(
        lea     load(pc),a0
        move.w  #0xA9F0,d0
        .word   0xA047                  | the old form of SetTrapAddress
        jsr     50(a5)
        jmp     50(a5)
load:   subq.l  #2,(sp)
        move.l  (sp),a2
        tool    0xA9A0, l, "pcode CODE", "move.w -2(a2),-(sp)"
        move.l  d0,a3
        tool    0xA9A5, l, "pl a3"
        same    l, #40+8, d0
        move.l  a3,a0
        .word   0xA064
        _HLock
        move.l  (a3),d0
        _StripAddress
        move.w  #0x4EF9,(a2)+
        add.l   d0,(a2)
        .word   0xA0BD
        rts)asm");
  const std::string table = fields(2, {0, 0x3F3C, 1, 0xA9F0, 0, 0xFFFF, 0, 0, 2, 0xA9F0, 0, 40});
  const std::string far =
      padded_to(40, fields(2, {0xFFFF})) + raw_code("nop; nop; moveq #21,d0; rts");
  folder.write("code", resource_fork({{"CODE", 0, fields(4, {56, 64, 24, 32}) + table},
                                      {"CODE", 1, fields(2, {0, 1}) + loader},
                                      {"CODE", 2, far, 0x20}}));
  EXPECT_EQ(expect_file_to_hold()["programs"]["mine"]["d0"], 21);
}

}  // namespace
}  // namespace macirq::test
