// What the book says that the system does, as 68k programs meet it.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;

using BookSays = Workshop;

// A is in the partition, and B is reached through the system heap.
TEST_F(BookSays, VblTasksKeepTheirOrderAcrossASwitch) {
  write_application({R"(
        lea     -40(a5),a0
        fill_vbl note, 1
        move.b  #'A',14(a0)
        _VInstall
        moveq   #6,d0
        _NewPtrSys
        move.w  #0x4EF9,(a0)
        move.l  a0,a2
        lea     -60(a5),a0
        fill_vbl note, 1
        move.l  a1,2(a2)
        move.l  a2,6(a0)
        move.b  #'B',14(a0)
        _VInstall
        next_event 0
        next_event 0
        next_event 4
        same    w, #0x4242, ApplScratch
        wait    2
        same    w, #0x4142, ApplScratch
        rts
note:   move.b  ApplScratch+1,ApplScratch
        move.b  14(a0),ApplScratch+1
        move.w  #1,10(a0)
        rts)"});
  expect_file_to_hold(both_machines, one_program + neighbour);
}

TEST_F(BookSays, ADisabledVblTaskStaysInTheQueueAndCanBeRemoved) {
  write_application({R"(
        lea     -40(a5),a0
        fill_vbl never, 100
        _VInstall
        lea     -80(a5),a0
        fill_timer remove
        _InsTime
        moveq   #50,d0
        _PrimeTime
        next_event 8
        same    w, #1, -58(a5)
        lea     -80(a5),a0
        _RmvTime
never:  rts
remove: lea     40(a1),a0
        _VRemove
        addq.w  #1,d0
        move.w  d0,22(a1)
        rts)"});
  expect_file_to_hold(both_machines, one_program + neighbour);
}

TEST_F(BookSays, EveryWayOutGoesThroughExitToShell) {
  const std::vector<std::array<std::string, 2>> ways = {
      {"rts", "returned"},
      {"_ExitToShell", "quit"},
      {"divu #0,d1", "crashed"},
      {"sub.l sp,sp; sub.l a5,a5; add.w #0x4000,sp; illegal", "crashed"},
      {"moveq #25,d0; _SysError", "crashed"}};
  for (const auto& [way, state] : ways) {
    write_application({R"(
        move.w  #0xA9F4,d0
        _GetToolTrapAddress
        move.l  a0,-20(a5)
        lea     tidy(pc),a0
        move.w  #0xA9F4,d0
        _SetToolTrapAddress
        lea     -60(a5),a0
        _InsTime
        move.l  #5000,d0
        _PrimeTime
        )" + way + R"(
tidy:   lea     -60(a5),a0
        _RmvTime
        _Debugger
        move.l  -20(a5),a0
        jmp     (a0))"});
    const Json result = result_of(one_program);
    EXPECT_EQ(result["programs"]["mine"]["state"], state) << way;
    EXPECT_EQ(result["log_length"], 1) << way;
    EXPECT_EQ(each(result["violations"], "rule"), state == "crashed" ? Words{"crash"} : Words{})
        << way;
  }
}

TEST_F(BookSays, AnInitsNotificationIsShownWhenStartUpIsOver) {
  assemble(R"(
        lea     record,a0
        _NMInstall
        wait    3
        rts
record: .word   0, 0, 8, 0, 0, 0, 0, 0
        .long   0, 0, words, -1, 0
words:  .ascii  "\2hi")");
  const Json result = expect_file_to_hold();
  ASSERT_THAT(each(result["log"], "kind"),
              ElementsAre("alert", "response", "notification removed"));
  EXPECT_GE(whole(result["log"][0]["at_ns"]), whole(result["programs"]["mine"]["ended_ns"]));
}

TEST_F(BookSays, ActiveTimeHasThePresentTurnInIt) {
  write_application({R"asm(
        wait    6
        move.l  #2,-4(a5)
        move.l  #60,-100(a5)
        tool    0xA88F, w, "pea -8(a5)", "pea -100(a5)", "pw 0x3A"
        same    l, #6, -48(a5)
        rts)asm"});
  expect_file_to_hold();
}

TEST_F(BookSays, AShortRecordOfProcessInformationIsNotOverrun) {
  write_application({R"asm(
        move.l  #2,-4(a5)
        move.l  #24,-100(a5)
        move.l  #-1,-76(a5)
        move.l  #-1,-44(a5)
        tool    0xA88F, w, "pea -8(a5)", "pea -100(a5)", "pw 0x3A"
        gives   0
        same    l, #0x6D696E65, -80(a5)
        same    l, #-1, -76(a5)
        rts)asm"});
  expect_file_to_hold();
}

TEST_F(BookSays, MultiFindersLaunchBlockEndsWithItsFlags) {
  write_application({"1: next_event 60; bra.s 1b"}, "child");
  write_application({R"(
        lea     -60(a5),a0
        lea     name(pc),a1
        move.l  a1,(a0)
        move.w  #0x4C43,6(a0)
        move.l  #6,8(a0)
        move.l  #0xC0000000,14(a0)
        moveq   #-1,d7
        move.l  d7,20(a0)
        move.l  d7,28(a0)
        .word   0xA9F2
        same    w, #0, d0
        same    l, 20(a0), d7
        same    l, 28(a0), d7
        rts
name:   .ascii  "\5child")"});
  expect_file_to_hold(both_machines, one_program + "[[program]]\nname = 'child'\nfile = 'child'\n");
}

TEST_F(BookSays, ApplicationDiedHasTheErrorAsAParameter) {
  write_application({"tst.b ApplScratch; beq.s 1f; divu #0,d0; 1: rts"}, "child");
  Application parent{R"asm(
        tool    0xA816, w, "pcode aevt", "pcode obit", "pea died(pc)", "pea 0", "pw 0", "move.w #0x091F,d0"
        next_event 1
        next_event 1
        next_event 1
        st      ApplScratch
        lea     -80(a5),a0
        lea     name(pc),a1
        move.l  a1,(a0)
        move.w  #0x4C43,6(a0)
        move.l  #6,8(a0)
        move.w  #0x4000,14(a0)
        .word   0xA9F2
1:      next_event 1
        beq.s   1b
        tool    0xA816, w, "pea -16(a5)", "move.w #0x021B,d0"
        move.l  -20(a5),d0
        beq.s   1b
        rts
died:   move.l  12(sp),a0
        tool    0xA816, w, "pl a0", "pcode errn", "pcode long", "pea -24(a5)", "pea -20(a5)", "pea 4", "pea -28(a5)", "move.w #0x0E11,d0"
        move.l  (sp)+,a0
        lea     12(sp),sp
        jmp     (a0)
name:   .ascii  "\5child")asm"};
  parent.flags |= 0x100;
  write_application(parent);
  const Json result = result_of(one_program + "[[program]]\nname = 'child'\nfile = 'child'\n");
  EXPECT_EQ(result["programs"]["mine"]["d0"], 4);
}

TEST_F(BookSays, TheOsFollowsAQueueThatAProgramEditsItself) {
  expect_to_hold(R"(
        move.l  0x162,task              | in at the head of VBLQueue
        move.l  #task,0x162
        wait    3
        move.l  task,0x162
        move.l  runs,d7
        must    ne
        wait    3
        same    l, runs, d7
        rts
count:  addq.l  #1,runs
        move.w  #1,10(a0)
        rts
runs:   .long   0
task:   vbl_record count, 1)");
}

using LikeA68030 = Workshop;

// The results are a real Macintosh IIcx's.
TEST_F(LikeA68030, AreTheUndefinedFlags) {
  assemble(R"(
        .macro  leaves flags, instruction
        move.w  #4,ccr
        \instruction
        move.w  ccr,d3
        same    w, #\flags, d3
        .endm
        move.l  #0x10000,d2
        leaves  0x02, "divs.w #1,d2"
        move.l  #0xFFFF,d2
        leaves  0x02, "divs.w #-1,d2"
        moveq   #-1,d2
        leaves  0x0A, "divu.w #2,d2"
        move.b  #0x99,d2
        leaves  0x19, "abcd d2,d2"
        moveq   #0x42,d2
        leaves  0x11, "nbcd d2"
        move.l  #0x100,d2
        leaves  0x09, "cmp2.w bounds,d2"
        rts
bounds: .word   0x10, 0x30)",
           {"-m68030"});
  expect_file_to_hold({"iicx", "iici"});
}

// Nothing answers in slot $B. The handler aims the faulting register at memory, keeping its offset.
TEST_F(LikeA68030, RteFromABusErrorStepsEachAddressRegisterOnce) {
  for (const char* instruction :
       {"move.w (a2)+,(a3)+; addq.l #2,a4", "move.w (a3)+,(a2)+; addq.l #2,a4",
        "cmpm.l (a3)+,(a2)+; addq.l #4,a4", "move.b -(a3),-(a2); subq.l #1,a4",
        "addx.w -(a3),-(a2); subq.l #2,a4", "clr.w (a2)+; addq.l #2,a3; addq.l #2,a4",
        "add.l d0,-(a2); subq.l #4,a3; subq.l #4,a4"}) {
    SCOPED_TRACE(instruction);
    assemble(R"(
        move.l  #mend,8
        lea     0xFBB00010,a2
        lea     room+0x10,a3
        move.l  a3,a4
        )" + std::string(instruction) +
             R"(
        same    l, a4, a2
        same    l, a4, a3
        same    b, #1, room
        rts
mend:   add.l   #room-0xFBB00000,a2
        addq.b  #1,room
        rte
room:   .fill   32)");
    expect_file_to_hold({"macii", "iicx"});
  }
}

TEST_F(LikeA68030, AHandlerMayCallTheFaultedCycleOff) {
  expect_to_hold(R"(
        move.l  #skip,8
        lea     0xFBB00000,a2
        moveq   #0,d7
        tst.w   (a2)+
        same    l, #0xFBB00002, a2
        same    l, #1, d7
        rts
skip:   addq.l  #1,d7
        bclr    #0,10(sp)
        rte)",
                 {"macii", "iicx"});
}

}  // namespace
}  // namespace macirq::test
