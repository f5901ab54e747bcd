// Some calls of each manager, as 68k code makes them by Inside Macintosh.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using ManagersFrom68k = Workshop;

TEST_F(ManagersFrom68k, MemoryManagerPointers) {
  expect_to_hold(R"(
        moveq   #100,d0
        _NewPtrSysClear
        gives   0
        same    l, #0, 96(a0)
        _GetPtrSize
        same    l, #100, d0
        _DisposePtr
        gives   0
        move.l  #0x700000,d0
        _NewPtr
        gives   -108
        same    w, #0, a0
        same    w, #-108, MemErr
        rts)");
}

TEST_F(ManagersFrom68k, MemoryManagerHandles) {
  expect_to_hold(R"(
        moveq   #50,d0
        _NewHandle
        gives   0
        move.l  a0,a2
        _GetHandleSize
        same    l, #50, d0
        _HLock
        gives   0
        _HGetState
        same    b, #0x80, d0
        move.l  (a2),a0
        _RecoverHandle
        same    l, a2, a0
        _DisposeHandle
        gives   0
        sub.l   a0,a0
        _HLock
        gives   -109
        rts)");
}

TEST_F(ManagersFrom68k, QueuesGoByRegistersThoughTheirWordsAreTheToolboxs) {
  expect_to_hold(R"(
        lea     item,a0
        lea     header,a1
        moveq   #11,d1
        moveq   #22,d2
        _Enqueue
        same    l, #item, 2(a1)
        same    l, #item, 6(a1)
        lea     item,a0
        _Dequeue
        same    w, #0, d0
        same    l, #0, 2(a1)
        lea     item,a0
        _Dequeue
        same    w, #-1, d0
        same    l, #11, d1
        same    l, #22, d2
        rts
header: .fill   10
item:   .fill   6)");
}

TEST_F(ManagersFrom68k, TimeManager) {
  expect_to_hold(R"(
        lea     record,a0
        _InsTime
        gives   0
        move.l  #-5000,d0
        _PrimeTime
        gives   0
        tst.w   4(a0)           | active
        must    mi
        wait    2
        same    l, #record, seen
        lea     record,a0
        tst.w   4(a0)
        must    pl
        _RmvTime
        gives   0
        rts
task:   move.l  a1,seen
        rts
record: timer_record task
seen:   .long   0)");
}

// Six ticks of 60.15 Hz are 99,751 µs. The handlers at either end differ a little.
TEST_F(ManagersFrom68k, DelayTakesTicksInA0AndMicrosecondsGivesItsLowLongInD0) {
  expect_to_hold(R"(
        wait    1
        move.l  d0,d3
        _Microseconds
        move.l  d0,d4
        wait    6
        same    l, Ticks, d0
        sub.l   d3,d0
        same    l, #6, d0
        _Microseconds
        same    w, #0, a0
        sub.l   d4,d0
        sub.l   #99751-500,d0
        cmp.l   #1000,d0
        must    cs
        rts)");
}

TEST_F(ManagersFrom68k, VerticalRetraceManager) {
  expect_to_hold(R"(
        lea     record,a0
        _VInstall
        gives   0
        wait    4
        same    l, #record, seen
        lea     record,a0
        _VRemove                | it left its count at 0, and so has gone
        gives   -1
        clr.w   4(a0)
        _VInstall
        gives   -2
        rts
task:   move.l  a0,seen
        rts
record: vbl_record task, 2
seen:   .long   0)");
}

TEST_F(ManagersFrom68k, ADeferredTaskGetsItsParameterInA1WithInterruptsOn) {
  expect_to_hold(R"(
        lea     record,a0
        _DTInstall
        gives   0
        wait    2
        same    l, #4321, seen
        rts
task:   move.l  a1,seen
        move.w  sr,d0
        and.w   #0x700,d0
        must    eq
        rts
record: deferred_record task, 4321
seen:   .long   0)");
}

TEST_F(ManagersFrom68k, ASlotHandlerThatGivesZeroPassesTheRequestOn) {
  expect_to_hold(R"(
        lea     record,a0
        moveq   #3,d0
        _SIntInstall
        gives   -360
        moveq   #0xC,d0
        _SIntInstall
        gives   0
        wait    2
        same    l, #4321, seen
        lea     record,a0
        moveq   #0xC,d0
        _SIntRemove
        gives   0
        rts
look:   move.l  a1,seen
        move.w  sr,d0
        and.w   #0x700,d0
        same    w, #0x200, d0
        moveq   #0,d0
        rts
record: slot_record look, 4321
seen:   .long   0)",
                 {"macii", "iici"},
                 one_program + "[[card]]\nname = 'adc'\nslot = 0xC\nperiod = '1ms'\n");
}

TEST_F(ManagersFrom68k, GestaltCallsASelectorFunctionAsPascalDoes) {
  expect_to_hold(R"(
        move.l  code,d0
        _Gestalt
        gives   -5551
        move.l  code,d0
        lea     answer,a0
        _NewGestalt
        gives   0
        move.l  code,d0
        _Gestalt
        gives   0
        same    w, #77, a0
        rts
answer: move.l  (sp)+,a1
        move.l  (sp)+,a0
        move.l  #77,(a0)
        move.l  (sp)+,d0
        same    l, code, d0
        clr.w   (sp)
        jmp     (a1)
code:   .ascii  "mine")");
}

TEST_F(ManagersFrom68k, SwapMmuModeGivesThePreviousMode) {
  expect_to_hold(R"(
        moveq   #1,d0
        _SwapMMUMode
        same    b, #0, d0
        _SwapMMUMode
        same    b, #1, d0
        move.l  #0x80123456,d0
        _StripAddress
        same    l, #0x123456, d0
        rts)",
                 {"macii", "iici"});
}

TEST_F(ManagersFrom68k, CursorCallsCountTheLevel) {
  expect_to_hold(R"(
        _HideCursor
        pea     box
        clr.l   -(sp)
        _ShieldCursor
        same    w, #-2, CrsrState
        .rept   3
        _ShowCursor
        .endr
        same    w, #0, CrsrState
        rts
box:    .word   0, 0, 10, 10)");
}

TEST_F(ManagersFrom68k, EventManager) {
  expect_to_hold(R"(
        move.w  #3,a0
        moveq   #65,d0
        _PostEvent
        gives   0
        lea     event,a0
        moveq   #1<<3,d0
        _GetOSEvent
        gives   0
        same    w, #3, (a0)
        same    l, #65, 2(a0)
        moveq   #1<<3,d0
        _GetOSEvent
        gives   -1
        rts
event:  .fill   16)");
}

TEST_F(ManagersFrom68k, ProcessManagerPopsItsSelectorToo) {
  expect_to_hold(R"(
        same    l, CurrentA5, a5
        clr.w   -(sp)
        pea     current
        move.w  #0x37,-(sp)
        _OSDispatch
        same    w, #0, (sp)
        pea     front
        pea     -1.w
        move.w  #0x39,-(sp)
        _OSDispatch
        same    w, #0, (sp)
        pea     current
        pea     front
        pea     answer
        move.w  #0x3D,-(sp)
        _OSDispatch
        same    w, #0, (sp)+
        same    b, #1, answer
        rts
current: .long  0, 0
front:  .long   -1, -1
answer: .word   0)",
                 both_machines, one_program + "kind = 'application'");
}

TEST_F(ManagersFrom68k, ANotificationsResponseGetsItsRecordOnTheStack) {
  expect_to_hold(R"(
        lea     record,a0
        _NMInstall
        gives   0
1:      clr.w   -(sp)
        move.w  #-1,-(sp)
        pea     event
        pea     1.w
        clr.l   -(sp)
        _WaitNextEvent
        addq.l  #2,sp
        tst.w   done
        beq     1b
        rts
reply:  move.l  (sp)+,a1
        move.l  (sp)+,a0
        same    l, #record, a0
        _NMRemove
        gives   0
        st      done
        jmp     (a1)
record: .word   0, 0, 8, 0, 0, 0, 0, 0
        .long   0, 0, 0, reply, 0
event:  .fill   16
done:   .word   0)",
                 both_machines, one_program + "kind = 'application'");
}

}  // namespace
}  // namespace macirq::test
