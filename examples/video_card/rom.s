| The card's declaration ROM, on all four byte lanes.
        .include "card.s"

        .macro  value id, bits
        .long   (\id << 24) + \bits
        .endm
        .macro  offset id, target
        .long   ((\id) << 24) + ((\target - .) & 0xFFFFFF)
        .endm
        .macro  end_of_list
        .long   0xFF000000
        .endm

directory:
        offset  1, board
        offset  128, display
        end_of_list

board:  offset  1, board_type
        offset  2, board_name
        value   32, 0x7E57              | BoardId
        offset  34, primary_init
        end_of_list
board_type:
        .word   1, 0, 0, 0
board_name:
        .asciz  "macirq example video card"
        .even

| An sExecBlock. The code gets an SEBlock in A0, and leaves the card's interrupt off.
primary_init:
        .long   1f - primary_init
        .byte   2, 2, 0, 0              | revision 2, for a 68020
        .long   4
        moveq   #0,d0
        move.b  (a0),d0                 | seSlot
        mulu    #0x11,d0
        ori.w   #0xF00,d0
        swap    d0
        lsl.l   #4,d0
        move.l  d0,a1                   | $Fss00000, which works in either addressing mode
        clr.l   (Enable,a1)
        move.l  #1,(Pending,a1)
        move.w  #1,2(a0)                | seStatus
        rts
1:

display:
        offset  1, display_type
        offset  2, display_name
        offset  4, drivers
        value   7, 2                    | fOpenAtStart
        value   8, 1                    | its hardware id
        offset  10, base
        offset  11, length
        .irp    n, 0, 1, 2, 3, 4, 5
        offset  FirstMode+\n, mode\n
        .endr
        end_of_list
display_type:
        .word   3, 1, 1, 0x7E57         | a QuickDraw screen
display_name:
        .asciz  "Display_Video_Apple_Example"
        .even
base:   .long   0
length: .long   Width * Height * 4

        .macro  mode n, device_type, pixel_type, components, component_bits
mode\n: offset  1, 1f
        value   3, 1                    | pages
        value   4, \device_type
        end_of_list
1:      .long   46, 0                   | a VPBlock, and its offset from the base
        .word   Width / 8 << \n         | bytes in a row
        .word   0, 0, Height, Width
        .word   1, 0                    | its version, and no packing
        .long   0, 72 << 16, 72 << 16
        .word   \pixel_type, 1 << \n, \components, \component_bits
        .long   0
        .endm
        mode    0, 0, 0, 1, 1
        mode    1, 0, 0, 1, 2
        mode    2, 0, 0, 1, 4
        mode    3, 0, 0, 1, 8
        mode    4, 2, 16, 3, 5
        mode    5, 2, 16, 3, 8

drivers:
        offset  2, driver_block         | for a 68020 or later
        end_of_list
driver_block:
        .long   driver_end - driver_block
        .include "driver.s"
driver_end:
        .balign 4

| The format block
        offset  0, directory
        .long   end - directory
        .long   Checksum
        .byte   1, 1                    | its revision and format
        .long   0x5A932BC7
        .byte   0, 0x0F                 | ByteLanes
end:
