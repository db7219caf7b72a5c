MEMORY
{
    ram (rw) : ORIGIN = 0x0200, LENGTH = 8K
    flash (rx) : ORIGIN = 0x4000, LENGTH = 0xBFE0
    vectors (r) : ORIGIN = 0xFFE0, LENGTH = 32
}
ENTRY(board_reset)
SECTIONS
{
    .text : { *(.text .text.* .rodata .rodata.* .srodata*) . = ALIGN(8); } > flash
    .data : { data_start = .; *(.data .data.* .sdata*) data_end = .; } > ram AT > flash
    .bss : { bss_start = .; *(.bss .bss.* .sbss* COMMON) bss_end = .; } > ram
    data_image = LOADADDR(.data);
    stack_top = ORIGIN(ram) + LENGTH(ram);
    .vectors : { KEEP(*(.vectors)) } > vectors
    /DISCARD/ : { *(__interrupt_vector_*) }
}
