| What comes before each test's 68k code. The numbers are Apple's, and not taken from sw/abi.

| A check that fails is an illegal instruction, so the crash report shows it with the registers.
        .macro  must condition
        b\condition\().s .+4
        illegal
        .endm

        .macro  same size, expected, seen
        cmp.\size \expected,\seen
        must    eq
        .endm

| Straight after an OS trap: the result code is in D0, and the condition codes are set from it.
        .macro  gives code
        .if     \code < 0
        must    mi
        .elseif \code == 0
        must    eq
        .else
        must    gt
        .endif
        same    w, #\code, d0
        .endm

        .macro  wait ticks
        move.w  #\ticks,a0
        _Delay
        .endm

| A Toolbox call. Its result, if it has one, is w, l or b (a Boolean), and ends up in D0. Each
| argument is an instruction that pushes it.
        .macro  tool word, result, pushes:vararg
        .ifc    \result,l
        clr.l   -(sp)
        .else
        .ifnc   \result,none
        clr.w   -(sp)
        .endif
        .endif
        .irp    push, \pushes
        \push
        .endr
        .word   \word
        .ifnc   \result,none
        moveq   #0,d0
        move.\result (sp)+,d0
        .endif
        .endm

        .macro  pw value
        move.w  #\value,-(sp)
        .endm

        .macro  pl value
        move.l  \value,-(sp)
        .endm

| Four characters as a long.
        .macro  code_in register, letters
        .word   0x203C+(\register<<9)
        .ascii  "\letters"
        .endm

        .macro  pcode letters
        .word   0x2F3C
        .ascii  "\letters"
        .endm

| The event lands at -16(a5).
        .macro  next_event sleep
        tool    0xA860, b, "pw -1", "pea -16(a5)", "pea \sleep", "pea 0"
        .endm

| These fill in a record at A0, for code that may lie anywhere.
        .macro  fill_timer routine
        lea     \routine(pc),a1
        move.l  a1,6(a0)
        clr.l   14(a0)
        clr.l   18(a0)
        .endm

        .macro  fill_vbl routine, count
        move.w  #1,4(a0)
        lea     \routine(pc),a1
        move.l  a1,6(a0)
        move.l  #\count<<16,10(a0)
        .endm

| Queue elements.
        .macro  timer_record routine
        .word   0, 0, 0
        .long   \routine, 0, 0, 0
        .endm

        .macro  vbl_record routine, count
        .word   0, 0, 1
        .long   \routine
        .word   \count, 0
        .endm

        .macro  deferred_record routine, parameter
        .word   0, 0, 7, 0
        .long   \routine, \parameter, 0
        .endm

        .macro  slot_record routine, parameter
        .word   0, 0, 6, 100
        .long   \routine, \parameter
        .endm

        .macro  name_trap name, word
        .macro  \name
        .word   \word
        .endm
        .endm

        name_trap _DisposePtr, 0xA01F
        name_trap _GetPtrSize, 0xA021
        name_trap _DisposeHandle, 0xA023
        name_trap _GetHandleSize, 0xA025
        name_trap _HLock, 0xA029
        name_trap _BlockMove, 0xA02E
        name_trap _PostEvent, 0xA02F
        name_trap _GetOSEvent, 0xA031
        name_trap _VInstall, 0xA033
        name_trap _VRemove, 0xA034
        name_trap _Delay, 0xA03B
        name_trap _StripAddress, 0xA055
        name_trap _InsTime, 0xA058
        name_trap _RmvTime, 0xA059
        name_trap _PrimeTime, 0xA05A
        name_trap _SwapMMUMode, 0xA05D
        name_trap _NMInstall, 0xA05E
        name_trap _NMRemove, 0xA05F
        name_trap _HGetState, 0xA069
        name_trap _SlotVInstall, 0xA06F
        name_trap _SIntInstall, 0xA075
        name_trap _SIntRemove, 0xA076
        name_trap _DTInstall, 0xA082
        name_trap _SlotVRemove, 0xA070
        name_trap _NewPtr, 0xA11E
        name_trap _NewHandle, 0xA122
        name_trap _RecoverHandle, 0xA128
        name_trap _InsXTime, 0xA458
        name_trap _GetTrapAddress, 0xA146
        name_trap _Microseconds, 0xA193
        name_trap _Gestalt, 0xA1AD
        name_trap _SetOSTrapAddress, 0xA247
        name_trap _GetOSTrapAddress, 0xA346
        name_trap _NewGestalt, 0xA3AD
        name_trap _NewPtrSys, 0xA51E
        name_trap _SetToolTrapAddress, 0xA647
        name_trap _NewPtrSysClear, 0xA71E
        name_trap _GetToolTrapAddress, 0xA746
        name_trap _HideCursor, 0xA852
        name_trap _ShowCursor, 0xA853
        name_trap _ShieldCursor, 0xA855
        name_trap _WaitNextEvent, 0xA860
        name_trap _OSDispatch, 0xA88F
        name_trap _Shutdown, 0xA895
        name_trap _Dequeue, 0xA96E
        name_trap _Enqueue, 0xA96F
        name_trap _GetMouse, 0xA972
        name_trap _Button, 0xA974
        name_trap _TickCount, 0xA975
        name_trap _DetachResource, 0xA992
        name_trap _GetResource, 0xA9A0
        name_trap _SysBeep, 0xA9C8
        name_trap _SysError, 0xA9C9
        name_trap _ExitToShell, 0xA9F4
        name_trap _Debugger, 0xA9FF
        name_trap _DebugStr, 0xABFF

        .set    Ticks, 0x16A
        .set    MemErr, 0x220
        .set    Mouse, 0x830
        .set    CrsrState, 0x8D0
        .set    CurrentA5, 0x904
        .set    ResErr, 0xA60
        .set    ApplScratch, 0xA78
        .set    jGNEFilter, 0x29A

        .text
        .globl  start
start:
