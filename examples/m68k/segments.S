/* An application of two segments, laid out as a bare resource file. At each null event it calls into
   the second, which LoadSeg brings in, and unloads that again. After ten it quits. */
#include "toolbox.h"

        .set    jump_table, 32                  | from A5
        .set    count_event, jump_table+8+2     | the second entry
        .set    events, -2                      | the globals lie below A5
        .set    event_record, -18

/* A resource's bytes come after their length. */
        .macro  resource name
        .long   \name\()_end-\name
\name:
        .endm

        .macro  entry routine, segment, number
        .word   \routine-\segment-4
        move.w  #\number,-(%sp)
        .word   _LoadSeg
        .endm

        .macro  reference id, name, attributes
        .word   \id, -1
        .long   (\attributes<<24)+\name-4-data, 0
        .endm

        .text
        .globl  start
start:  .long   data-start, map-start, map-data, end-map
        .org    256
data:
        resource code_0
        .long   jump_table+16, 32, 16, jump_table       | above A5, below it, and the table
        entry   main, code_1, 1
        entry   count, code_2, 2
code_0_end:

        resource code_1
        .word   0, 1                    | its first entry in the table, and how many it has
main:   clr.w   -(%sp)
        move.w  #-1,-(%sp)              | every kind of event
        pea     event_record(%a5)
        pea     3.w                     | sleep three ticks
        clr.l   -(%sp)
        .word   _WaitNextEvent
        tst.b   (%sp)+
        bne.s   main
        jsr     count_event(%a5)
        pea     count_event(%a5)
        .word   _UnloadSeg
        cmp.w   #10,events(%a5)
        bne.s   main
        pea     farewell(%pc)
        .word   _DebugStr
        .word   _ExitToShell
farewell:
        .byte   1f-0f
0:      .ascii  "ten null events"
1:      .even
code_1_end:

        resource code_2
        .word   8, 1
count:  addq.w  #1,events(%a5)
        rts
code_2_end:

        resource size
        .word   0                       | it runs only in the foreground
        .long   64<<10, 64<<10
size_end:

map:    .fill   24
        .word   types-map, end-map
types:  .word   2-1
        .ascii  "CODE"
        .word   3-1, codes-types
        .ascii  "SIZE"
        .word   1-1, sizes-types
codes:  reference 0, code_0, 0
        reference 1, code_1, 0x10       | locked
        reference 2, code_2, 0x20       | purgeable
sizes:  reference -1, size, 0
end:
