/* Parts of the OS written again in assembly, to be timed on the core against their annotations. It
   is position-independent, and begins with a branch to each. COLOUR is set for a 68020. */
        .set    Lvl1DT, 0x192
        .set    VBLQueue, 0x160
        .set    VIA, 0x1D4
        .set    MMU32Bit, 0xCB2
        .set    DTQueue, 0xD92
        .set    qHead, 2
        .set    qTail, 6
        .set    busy, 6
        .set    vIFR, 0x1A00
        .set    vIER, 0x1C00
        .set    _SwapMMUMode, 0xA05D

        .text
        bra.w   nothing
        bra.w   via1_primary
        bra.w   dt_install
        bra.w   restore_rows
        bra.w   save_rows
        bra.w   draw_rows
nothing:
        rts

via1_primary:
        movem.l %d0-%d3/%a0-%a3,-(%sp)
#if COLOUR
        move.b  MMU32Bit.w,-(%sp)
        beq.s   1f
        moveq   #0,%d0
        .word   _SwapMMUMode
1:
#endif
        move.l  VIA.w,%a1
        moveq   #0x7F,%d0
        and.b   vIFR(%a1),%d0
        and.b   vIER(%a1),%d0
        beq.s   2f
        lea     lowest_source(%pc),%a0
        move.b  (%a0,%d0.w),%d0
        lea     Lvl1DT.w,%a0
        move.l  (%a0,%d0.w),%a0
        jsr     (%a0)
2:      ori.w   #0x700,%sr
        tst.l   DTQueue+qHead.w
        bne.s   deferred_tasks
leave:
#if COLOUR
        move.b  (%sp)+,%d0
        beq.s   3f
        .word   _SwapMMUMode
3:
#endif
        movem.l (%sp)+,%d0-%d3/%a0-%a3
        rte

deferred_tasks:
        moveq   #7,%d0
        and.b   32+2*COLOUR(%sp),%d0    | the interrupted mask
        bne.s   leave
        btst    #busy,VBLQueue.w
        bne.s   leave
        bset    #busy,DTQueue.w
        bne.s   leave
4:      move.l  DTQueue+qHead.w,%d0
        beq.s   6f
        move.l  %d0,%a0
        move.l  (%a0),DTQueue+qHead.w
        bne.s   5f
        clr.l   DTQueue+qTail.w
5:      move.l  12(%a0),%a1
        move.l  8(%a0),%a0
        andi.w  #0xF8FF,%sr
        jsr     (%a0)
        ori.w   #0x700,%sr
        bra.s   4b
6:      bclr    #busy,DTQueue.w
        bra.s   leave

/* A0 is the record. It keeps all registers but D0. */
dt_install:
        cmp.w   #7,4(%a0)
        bne.s   3f
        move.w  %sr,-(%sp)
        ori.w   #0x700,%sr
        clr.l   (%a0)
        move.l  DTQueue+qTail.w,%d0
        bne.s   2f
        move.l  %a0,DTQueue+qHead.w
1:      move.l  %a0,DTQueue+qTail.w
        move.w  (%sp)+,%sr
        moveq   #0,%d0
        rts
2:      exg     %d0,%a1
        move.l  %a0,(%a1)
        move.l  %d0,%a1
        bra.s   1b
3:      moveq   #-2,%d0
        rts

/* The row loops. A0 is the save area and A1 the screen. D0 is the rows less one, D1 the longs in a
   row, and D2 the bytes from the end of one row to the start of the next. */
        .macro  rows size, body, after
#if COLOUR
        mulu.w  #\size,%d1
        lea     8f(%pc),%a4
        sub.w   %d1,%a4
7:      jmp     (%a4)
        .rept   5
        \body
        .endr
#else
7:      \body
#endif
8:      add.w   %d2,%a1
        \after
        dbra    %d0,7b
        rts
        .endm

        .macro  to_screen
        move.l  (%a0)+,(%a1)+
        .endm
        .macro  from_screen
        move.l  (%a1)+,(%a0)+
        .endm
restore_rows:
        rows    2, to_screen
save_rows:
        rows    2, from_screen

/* A2 is the mask and A3 the data. */
#if COLOUR
/* D3 is the bytes from the end of an image's row to the next, and D4 the first bit in its byte. */
        .macro  combine
        not.l   %d5
        and.l   (%a0)+,%d5
        eor.l   %d6,%d5
        move.l  %d5,(%a1)+
        .endm
        .macro  on_bytes
        move.l  (%a2)+,%d5
        move.l  (%a3)+,%d6
        combine
        .endm
        .macro  on_bits
        bfextu  (%a2){%d4:#32},%d5
        bfextu  (%a3){%d4:#32},%d6
        addq.l  #4,%a2
        addq.l  #4,%a3
        combine
        .endm
        .macro  next_image_row
        add.w   %d3,%a2
        add.w   %d3,%a3
        .endm
draw_rows:
        tst.w   %d4
        bne.w   1f
        rows    12, on_bytes, next_image_row
1:      rows    20, on_bits, next_image_row
#else
/* D4 is the shift. */
        .macro  placed image, register
        moveq   #0,\register
        move.w  (\image)+,\register
        swap    \register
        lsr.l   %d4,\register
        .endm
        .macro  one_long
        placed  %a2, %d5
        placed  %a3, %d6
        not.l   %d5
        and.l   (%a0)+,%d5
        eor.l   %d6,%d5
        move.l  %d5,(%a1)+
        .endm
draw_rows:
        rows    0, one_long
#endif

/* For each set of flags, four times the number of the lowest. */
lowest_source:
        .byte   0
        .set    flags, 1
        .rept   127
        .set    bit, flags & -flags
        .byte   -4*((bit>1)+(bit>2)+(bit>4)+(bit>8)+(bit>16)+(bit>32))
        .set    flags, flags+1
        .endr
