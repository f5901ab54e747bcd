// The trap dispatcher's conventions for registers, the stack and the condition codes.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using TrapsFrom68k = Workshop;

TEST_F(TrapsFrom68k, ACheckOfThePreludeCanFail) {
  for (const char* source :
       {"moveq #1,d0; same l, #2, d0; rts", "moveq #-1,d0; tst.w d1; gives 0; rts"}) {
    assemble(source);
    EXPECT_EQ(result_of(one_program)["programs"]["mine"]["state"], "crashed");
  }
}

TEST_F(TrapsFrom68k, AnOsTrapKeepsEveryRegisterButD0) {
  expect_to_hold(R"(
        movem.l values,d1-d7/a2-a6
        lea     values,a0
        lea     copy,a1
        moveq   #48,d0
        move.l  sp,stack
        _BlockMove
        gives   0
        same    l, #values, a0
        same    l, #copy, a1
        same    l, stack, sp
        .irp    register, d1, d2, d3, d4, d5, d6, d7, a2, a3, a4, a5, a6
        same    l, (a1)+, \register
        .endr
        rts
values: .ascii  "Each four of these letters go in one register..."
copy:   .fill   48
stack:  .long   0)");
}

TEST_F(TrapsFrom68k, A0CarriesAResultOnlyIfBit8IsSet) {
  expect_to_hold(R"(
        move.w  #1234,a0
        moveq   #8,d0
        .word   0xA41E          | NewPtrSys without that bit
        gives   0
        same    w, #1234, a0
        moveq   #8,d0
        _NewPtrSys
        cmp.w   #1234,a0
        must    ne
        rts)");
}

TEST_F(TrapsFrom68k, TheConditionCodesComeFromTheLowWordOfD0) {
  expect_to_hold(R"(
        move.l  #0x00120000,d0
        move.w  #3,ccr
        _StripAddress
        must    eq
        must    vc
        must    cc
        move.l  #0x8000,d0
        _StripAddress
        must    mi
        rts)");
}

TEST_F(TrapsFrom68k, AToolboxTrapPopsItsArgumentsAndLeavesItsResult) {
  expect_to_hold(R"(
        wait    2
        move.w  #0x2700,sr
        movem.l values,d3-d7/a2-a5
        move.l  sp,a6
        clr.l   -(sp)
        _TickCount
        move.l  (sp)+,d0
        same    l, Ticks, d0
        move.w  #-1,-(sp)
        _Button
        same    b, #0, (sp)+    | a Boolean is in the high byte
        pea     point
        _GetMouse
        move.l  point,d0
        same    l, Mouse, d0
        same    l, a6, sp
        lea     values,a1
        .irp    register, d3, d4, d5, d6, d7, a2, a3, a4, a5
        same    l, (a1)+, \register
        .endr
        rts
values: .ascii  "Nine registers are kept by a Toolbox"
point:  .long   -1)");
}

TEST_F(TrapsFrom68k, AutoPopReturnsToTheCallerOfTheGlue) {
  expect_to_hold(R"(
        wait    2
        clr.l   -(sp)
        bsr     glue
        tst.l   (sp)+
        must    ne
        rts
glue:   .word   0xAD75
        illegal)");
}

}  // namespace
}  // namespace macirq::test
