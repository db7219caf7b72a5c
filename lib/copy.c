#include <irqbus/detail/copy.h>

#if __STDC_HOSTED__
#include <string.h>
#else
void *memcpy(void *restrict to, const void *restrict from, size_t size);
#endif

void irqbus_copy(void *to, const void *from, size_t size)
{
    // A small libc's memcpy moves single bytes, and the checks must interrupt inside a copy.
#if (IRQBUS_HAS_LOAD_MULTIPLE && !defined(__OPTIMIZE_SIZE__)) || defined(IRQBUS_TRACE)
    if ((((uintptr_t)to | (uintptr_t)from) & (sizeof(irqbus_word) - 1)) == 0) {
        irqbus_word *target = to;
        const irqbus_word *source = from;
        for (size_t rounds = size / (4 * IRQBUS_BLOCK); rounds != 0; rounds--) {
            irqbus_copy_block(&target, &source);
            irqbus_copy_block(&target, &source);
            irqbus_copy_block(&target, &source);
            irqbus_copy_block(&target, &source);
        }
        if (size & 2 * IRQBUS_BLOCK) {
            irqbus_copy_block(&target, &source);
            irqbus_copy_block(&target, &source);
        }
        if (size & IRQBUS_BLOCK) {
            irqbus_copy_block(&target, &source);
        }
        if (size & sizeof *target) {
            *target++ = *source++;
        }
        for (size %= sizeof *target; size != 0; size--) {
            ((unsigned char *)target)[size - 1] = ((const unsigned char *)source)[size - 1];
        }
        return;
    }
#endif
    // An empty payload may come with a null pointer, which memcpy does not accept.
    if (size != 0) {
        memcpy(to, from, size);
    }
}
