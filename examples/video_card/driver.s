| The card's video driver. Each routine gets a parameter block in A0 and its DCE in A1.
        .equ    _DisposePtr, 0xA01F
        .equ    _NewPtrSysClear, 0xA71E
        .equ    _SIntInstall, 0xA075
        .equ    _SIntRemove, 0xA076
        .equ    jIODone, 0x8FC
        .equ    jDoVBLTask, 0xD28

        .equ    ioTrap, 6
        .equ    ioResult, 16
        .equ    csCode, 26
        .equ    csParam, 28
        .equ    dCtlStorage, 20         | here the handler's queue element
        .equ    dCtlSlot, 40
        .equ    dCtlDevBase, 42
        .equ    csPage, 6
        .equ    csBaseAddr, 8

driver: .word   0x4C00, 0, 0, 0         | it stays locked, and takes Control and Status
        .word   open - driver, 0, on_control - driver, on_status - driver, close - driver
        .byte   2f - 1f
1:      .ascii  ".Display_Video_Apple_Example"
2:      .even
        .word   0                       | its version

open:   move.l  a0,-(sp)
        moveq   #16,d0
        .word   _NewPtrSysClear
        bne.s   1f
        move.l  a0,dCtlStorage(a1)
        move.w  #6,4(a0)                | sIQType
        lea     handler(pc),a2
        move.l  a2,8(a0)
        move.l  dCtlDevBase(a1),a2
        move.l  a2,12(a0)               | for the handler's A1
        move.b  dCtlSlot(a1),d0
        .word   _SIntInstall
        move.l  #1,(Enable,a2)
1:      move.l  (sp)+,a0
        rts

close:  move.l  a0,-(sp)
        move.l  dCtlDevBase(a1),a2
        clr.l   (Enable,a2)             | before its handler goes
        move.l  #1,(Pending,a2)
        move.l  dCtlStorage(a1),a0
        moveq   #0,d0
        move.b  dCtlSlot(a1),d0
        .word   _SIntRemove
        .word   _DisposePtr
        move.l  (sp)+,a0
        rts

| It may change only D0 and A1, and says in D0 whether the request was its card's.
handler:
        move.l  (Pending,a1),d0
        beq.s   1f
        move.l  d0,(Pending,a1)
        move.l  a1,d0
        bfextu  d0{4:4},d0              | the slot, from $Fs......
        move.l  jDoVBLTask.w,a1
        jsr     (a1)
        moveq   #1,d0
1:      rts

| Each call below has its record in A2 and the card in A3, and leaves its result in D0.
on_control:
        lea     controls(pc),a2
        moveq   #-17,d0                 | controlErr
        bra.s   1f
on_status:
        lea     statuses(pc),a2
        moveq   #-18,d0                 | statusErr
1:      movem.l d3/a0/a3,-(sp)
        move.w  csCode(a0),d1
        cmp.w   #8,d1
        bcc.s   2f
        add.w   (a2,d1.w*2),a2
        move.l  csParam(a0),a0
        exg     a0,a2
        move.l  dCtlDevBase(a1),a3
        jsr     (a0)
2:      movem.l (sp)+,d3/a0/a3
        btst    #1,ioTrap(a0)           | an immediate call was not queued
        bne.s   3f
        cmp.b   #6,ioTrap+1(a0)         | and nor was KillIO
        beq.s   3f
        move.l  jIODone.w,-(sp)
        rts
3:      move.w  d0,ioResult(a0)
        rts

controls:
        .irp    call, refuse, agree, set_mode, set_entries, agree, grey_page, refuse, set_interrupt
        .word   \call - controls
        .endr
statuses:
        .irp    call, refuse, refuse, get_mode, refuse, get_pages, get_base, refuse, refuse
        .word   \call - statuses
        .endr

set_mode:
        move.w  (a2),d1
        sub.w   #FirstMode,d1
        cmp.w   #Modes,d1
        bcc.s   refuse
        ext.l   d1
        move.l  d1,(Depth,a3)
get_base:
        move.l  a3,csBaseAddr(a2)
agree:  moveq   #0,d0
refuse: rts

get_mode:
        move.l  (Depth,a3),d1
        add.w   #FirstMode,d1
        move.w  d1,(a2)
        clr.w   csPage(a2)
        bra.s   get_base

get_pages:
        move.w  #1,csPage(a2)
        bra.s   agree

set_interrupt:
        tst.b   (a2)                    | 0 turns it on
        seq     d1
        move.l  d1,(Enable,a3)
        bra.s   agree

| An entry of the table is a value, and then red, green and blue, each a word.
set_entries:
        cmp.l   #3,(Depth,a3)
        bhi.s   refuse                  | direct colour has no table
        move.l  (a2)+,a0
        movem.w (a2),d1/d2              | the first, or -1 to go by the values; and the count less one
1:      move.w  d1,d0
        bmi.s   2f
        addq.w  #1,d1
        bra.s   3f
2:      move.w  (a0),d0
3:      and.w   #0xFF,d0
        move.b  2(a0),d3
        swap    d3
        move.w  4(a0),d3
        move.b  6(a0),d3
        move.l  d3,(Colours,a3,d0.w*4)
        addq.l  #8,a0
        dbra    d2,1b
        bra.s   agree

| Black and white pixels by turns, and each row the opposite of the last.
grey_page:
        move.l  (Depth,a3),d3
        move.l  (checks,pc,d3.w*4),d0
        moveq   #0,d1                   | what changes from one long to the next
        cmp.w   #5,d3
        bne.s   1f
        moveq   #-1,d1
1:      move.w  #Height-1,a0
2:      moveq   #Width/32,d2
        lsl.w   d3,d2
        subq.w  #1,d2
3:      move.l  d0,(a3)+
        eor.l   d1,d0
        dbra    d2,3b
        not.l   d0
        subq.w  #1,a0
        move.w  a0,d2
        bpl.s   2b
        bra     agree
checks: .long   0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000, 0xFFFFFFFF
