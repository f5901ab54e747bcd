| The registers of rtl/nubus_video.sv, at offsets from its base.
        .equ    Depth, 0xC0000          | 0 to 5, for 1 to 32 bits
        .equ    Enable, 0xC0004
        .equ    Pending, 0xC0008
        .equ    Colours, 0xC0400

        .equ    Width, 512
        .equ    Height, 384
        .equ    FirstMode, 128          | the others follow, each twice as deep
        .equ    Modes, 6
