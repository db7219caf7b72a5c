/* An image for emulator.c, which loads each segment where it runs. Code from files named
 * referee_*.o lies apart: it is neither counted nor interrupted. */
SECTIONS
{
    . = 0x1000;
    .referee : { *referee_*.o(.text .text.*) }
    . = 0x40000;
    .text : { subject_start = .; *(.text .text.*) subject_end = .; }
    .rodata : { *(.rodata .rodata.*) }
    . = 0x20000000;
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.* COMMON) ram_end = .; }
    /DISCARD/ : { *(.ARM.exidx*) }
}
