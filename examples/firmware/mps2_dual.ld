/* The secure addresses, since both cores start in that state. */
MEMORY
{
    code (rx) : ORIGIN = 0x10000000, LENGTH = 256K
    shared (rw) : ORIGIN = 0x38000000, LENGTH = 64K
}
ENTRY(runtime_start)
SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) . = ALIGN(8); } > code
    .data : { data_start = .; *(.data .data.*) data_end = .; } > shared AT > code
    .bss : { bss_start = .; *(.bss .bss.* COMMON) bss_end = .; } > shared
    data_image = LOADADDR(.data);
    core0_stack_top = ORIGIN(shared) + LENGTH(shared);
    core1_stack_top = core0_stack_top - 4K;
    /DISCARD/ : { *(.ARM.exidx*) }
}
