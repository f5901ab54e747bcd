// 68k code in the trap tables and the vectors, between callers and routines in C++.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using Patches = Workshop;

TEST_F(Patches, CppCallsAPatchThatGoesOnToCpp) {
  assemble(R"(
        move.w  #0xA05A,d0
        _GetOSTrapAddress
        move.l  a0,old
        lea     patch,a0
        move.w  #0xA05A,d0
        _SetOSTrapAddress
        wait    6
        move.l  count,d0
        rts
patch:  same    w, #0xA05A, d1
        addq.l  #1,count
        move.l  old,-(sp)
        rts
old:    .long   0
count:  .long   0)");
  for (const std::string& machine : both_machines) {
    // The sixth tick comes after 83 to 100 ms, and the timer primes itself at 40, 80 and 120.
    const Json result = result_on(machine, one_program + "[[timer]]\nname = 't'\nperiod = '40ms'");
    EXPECT_EQ(result["programs"]["mine"]["d0"], 2) << machine;
    EXPECT_EQ(result["sources"]["t"]["served"], 4) << machine;
    EXPECT_EQ(result["violations"], Json::array());
  }
}

TEST_F(Patches, ATailPatchChangesWhatCppGave) {
  expect_to_hold(R"(
        move.w  #0xA975,d0
        _GetToolTrapAddress
        move.l  a0,a3
        lea     patch,a0
        move.w  #0xA975,d0
        _SetToolTrapAddress
        move.w  #0x2700,sr
        clr.l   -(sp)
        _TickCount
        move.l  (sp),d0
        sub.l   Ticks,d0
        same    l, #1000, d0
        move.l  a3,a0
        move.w  #0xA975,d0
        _SetToolTrapAddress
        _TickCount
        move.l  (sp)+,d0
        same    l, Ticks, d0
        rts
patch:  clr.l   -(sp)
        jsr     (a3)
        move.l  (sp)+,d0
        add.l   #1000,d0
        move.l  d0,4(sp)
        rts)");
}

TEST_F(Patches, TheDispatcherKeepsRegistersAndSetsTheCodesForANewOsTrap) {
  expect_to_hold(R"(
        lea     patch,a0
        move.w  #0xA0F0,d0
        _SetOSTrapAddress
        movem.l values,d1-d2/a0-a2
        .word   0xA6F0
        gives   -7
        lea     values,a3
        .irp    register, d1, d2, a0, a1, a2
        same    l, (a3)+, \register
        .endr
        rts
patch:  same    w, #0xA6F0, d1
        moveq   #-7,d0
        movem.l start,d1-d2/a0-a2
        cmp.w   d0,d0
        rts
values: .long   1, 2, 3, 4, 5)");
}

// An application of the scenario is C++, and calls WaitNextEvent for each event.
TEST_F(Patches, AnInitsToolboxPatchSeesTheArgumentsOfCpp) {
  assemble(R"(
        move.w  #0xA860,d0
        _GetToolTrapAddress
        move.l  a0,old
        lea     patch,a0
        move.w  #0xA860,d0
        _SetToolTrapAddress
        rts
patch:  same    l, #5, 8(sp)
        _Debugger
        move.l  old,-(sp)
        rts
old:    .long   0)");
  for (const std::string& machine : both_machines) {
    const Json result = result_on(machine, one_program + "[[app]]\nname = 'a'\nsleep = 5");
    EXPECT_EQ(result["violations"], Json::array());
    EXPECT_GE(result["log_length"], 3) << machine;  // at ticks 0, 5 and 10
  }
}

TEST_F(Patches, AMissingTrapHasTheAddressOfUnimplemented) {
  expect_to_hold(R"(
        move.w  #0xA89F,d0
        _GetToolTrapAddress
        move.l  a0,a2
        move.w  #0xA913,d0      | NewWindow, by the old form
        _GetTrapAddress
        same    l, a2, a0
        move.w  #0xA033,d0
        _GetTrapAddress
        cmp.l   a2,a0
        must    ne
        rts)");
}

TEST_F(Patches, AnInterruptVectorOf68kCodeGoesOnToTheOs) {
  expect_to_hold(R"(
        move.l  0x64,old
        move.l  #patch,0x64
        wait    5
        cmp.w   #5,count
        must    cc
        rts
patch:  addq.w  #1,count
        move.l  old,-(sp)
        rts
old:    .long   0
count:  .word   0)");
}

TEST_F(Patches, AProgramMayHandleItsOwnExceptions) {
  expect_to_hold(R"(
        move.l  #mend,0x14
        moveq   #0,d0
        divu    d0,d0
        same    l, #9, d0
        rts
mend:   moveq   #9,d0
        rte)");
}

TEST_F(Patches, TheShutdownManagerCallsAProcedure) {
  assemble(R"(
        pea     last
        move.w  #1,-(sp)        | before the power goes
        move.w  #3,-(sp)
        _Shutdown
        rts
last:   pea     word
        _DebugStr
        rts
word:   .ascii  "\3bye")");
  const Json result = result_of("os.shut_down = '50ms'\n" + one_program);
  EXPECT_EQ(result["violations"], Json::array());
  EXPECT_THAT(each(result["log"], "text"), testing::Contains("bye"));
}

}  // namespace
}  // namespace macirq::test
