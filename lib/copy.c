#include <irqbus/detail/copy.h>

#if __STDC_HOSTED__
#include <string.h>
#else
void *memcpy(void *restrict to, const void *restrict from, size_t size);
#endif

IRQBUS_PUBLISH_CODE void irqbus_copy(void *to, const void *from, size_t size)
{
    // A small libc's memcpy moves single bytes, and the checks must interrupt inside a copy.
#if IRQBUS_THUMB || defined(IRQBUS_TRACE) || defined(IRQBUS_PUBLISH_SECTION)
    if (IRQBUS_LIKELY(((uintptr_t)to | (uintptr_t)from) % sizeof(irqbus_word) == 0)) {
#if IRQBUS_THUMB
        irqbus_thumb_copy_aligned(to, from, size);
        return;
#else
        irqbus_word *target = to;
        const irqbus_word *source = from;
        for (; size >= IRQBUS_BLOCK; size -= IRQBUS_BLOCK) {
            irqbus_copy_block(&target, &source);
            IRQBUS_BARRIER(); // or the compiler makes a memcpy of the loop
        }
        to = target;
        from = source;
#endif
    }
#endif
#if defined(IRQBUS_PUBLISH_SECTION) || (IRQBUS_THUMB && !defined(__ARM_FEATURE_UNALIGNED))
    // memcpy may lie in flash, and could do no better here. Volatile, or the compiler calls it.
    while (size-- != 0) {
        ((volatile unsigned char *)to)[size] = ((const unsigned char *)from)[size];
    }
#else
    // An empty payload may come with a null pointer, which memcpy does not accept.
    if (size != 0) {
        memcpy(to, from, size);
    }
#endif
}
