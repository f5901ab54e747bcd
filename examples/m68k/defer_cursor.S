/* An INIT that moves the cursor's update out of slot interrupt time, as cursor.deferred does. It is
   position-independent, and stays where it was loaded. */
#include "toolbox.h"

        .text
        .globl  start
start:  lea     record(%pc),%a0
        lea     deferred_cursor(%pc),%a1
        move.l  %a1,routine-record(%a0)
        move.l  jCrsrTask.w,original-record(%a0)
        lea     cursor_patch(%pc),%a1
        move.l  %a1,jCrsrTask.w         | last, as a retrace may come at any time
        moveq   #0,%d0
        rts

/* Called at each retrace. A record must not be in the queue twice. */
cursor_patch:
        lea     record(%pc),%a0
        bset    #0,is_queued-record(%a0)
        bne.s   1f
        .word   _DTInstall
1:      rts

deferred_cursor:
        lea     is_queued(%pc),%a0
        clr.b   (%a0)
        move.l  original(%pc),%a0
        jmp     (%a0)

record: .long   0
        .word   dtQType, 0
routine:
        .long   0, 0, 0
original:
        .long   0
is_queued:
        .word   0
