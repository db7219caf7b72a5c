MEMORY
{
    flash (rx) : ORIGIN = 0x80000000, LENGTH = 256K
    ram (rw) : ORIGIN = 0x80040000, LENGTH = 64K
}
ENTRY(board_reset)
SECTIONS
{
    .text : { KEEP(*(.reset)) *(.text .text.* .rodata .rodata.* .srodata*) . = ALIGN(8); } > flash
    .data : { data_start = .; *(.data .data.* .sdata*) data_end = .; } > ram AT > flash
    .bss : { bss_start = .; *(.bss .bss.* .sbss* COMMON) bss_end = .; } > ram
    data_image = LOADADDR(.data);
    stack_top = ORIGIN(ram) + LENGTH(ram);
}
