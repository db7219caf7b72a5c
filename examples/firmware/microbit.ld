MEMORY
{
    flash (rx) : ORIGIN = 0, LENGTH = 256K
    ram (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}
ENTRY(runtime_start)
SECTIONS
{
    .text : { LONG(stack_top) KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.* .srodata*) . = ALIGN(8); } > flash
    .data : { data_start = .; *(.data .data.* .sdata*) data_end = .; } > ram AT > flash
    .bss : { bss_start = .; *(.bss .bss.* .sbss* COMMON) bss_end = .; } > ram
    data_image = LOADADDR(.data);
    stack_top = ORIGIN(ram) + LENGTH(ram);
    /DISCARD/ : { *(.ARM.exidx*) }
}
