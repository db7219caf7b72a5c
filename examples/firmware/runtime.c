// All the C runtime that the examples need, on every board.
#include "board.h"

#include <stddef.h>

extern unsigned char data_image[], data_start[], data_end[], bss_start[], bss_end[];

void *memcpy(void *restrict to, const void *restrict from, size_t size);

// Volatile, or the compiler turns the loop into a call to this very function.
void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    volatile unsigned char *bytes = to;
    for (size_t i = 0; i < size; i++) {
        bytes[i] = ((const unsigned char *)from)[i];
    }
    return to;
}

void runtime_start(void)
{
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    for (volatile unsigned char *byte = bss_start; byte != bss_end; byte++) {
        *byte = 0;
    }
    board_exit(main());
}
