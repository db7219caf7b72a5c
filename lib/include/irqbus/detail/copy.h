// Payload copies that avoid a call to memcpy where size and alignment allow.
#ifndef IRQBUS_DETAIL_COPY_H
#define IRQBUS_DETAIL_COPY_H

#include <irqbus/detail/compiler.h>

IRQBUS_BEGIN_C

typedef uint32_t IRQBUS_MAY_ALIAS irqbus_word;

// Slots hold whole blocks, so that the copier never has odd bytes to move.
#define IRQBUS_BLOCK ((size_t)8)

#if defined(__GNUC__) && defined(__thumb__)
#define IRQBUS_HAS_LOAD_MULTIPLE 1
#else
#define IRQBUS_HAS_LOAD_MULTIPLE 0
#endif

// A 64-bit host moves any constant size best by itself, at any alignment.
#if defined(__GNUC__) && UINTPTR_MAX > 0xFFFFFFFFU && !defined(IRQBUS_TRACE)
#define IRQBUS_HAS_WIDE_MOVES 1
#else
#define IRQBUS_HAS_WIDE_MOVES 0
#endif

// Any size, any alignment.
void irqbus_copy(void *to, const void *from, size_t size);

// Copies one block and moves both pointers past it.
IRQBUS_INLINE void irqbus_copy_block(irqbus_word **to, const irqbus_word **from)
{
#if IRQBUS_HAS_LOAD_MULTIPLE
    __asm__ volatile("ldmia %1!, {r2, r3}\n\tstmia %0!, {r2, r3}"
                     : "+l"(*to), "+l"(*from)
                     :
                     : "r2", "r3", "memory");
#elif IRQBUS_HAS_WIDE_MOVES
    __builtin_memcpy(*to, *from, IRQBUS_BLOCK);
    *to += 2;
    *from += 2;
#else
    (*to)[0] = (*from)[0];
#ifdef IRQBUS_TRACE
    (void)IRQBUS_TRACE(*to, "copy");
#endif
    (*to)[1] = (*from)[1];
    *to += 2;
    *from += 2;
#endif
}

// Whether the compiler can turn this copy into a few word moves.
IRQBUS_INLINE bool irqbus_is_short_copy(const void *unaligned, size_t size)
{
#ifdef IRQBUS_TRACE
    (void)unaligned;
    (void)size;
    return false;
#else
    return IRQBUS_IS_CONSTANT(size) && size <= 4 * IRQBUS_BLOCK &&
           (((uintptr_t)unaligned | size) & (sizeof(irqbus_word) - 1)) == 0;
#endif
}

// Word by word, so that a payload built in registers goes to its slot without touching the stack.
IRQBUS_INLINE void irqbus_copy_in(void *slot, const void *data, size_t size)
{
#if IRQBUS_HAS_WIDE_MOVES
    if (IRQBUS_IS_CONSTANT(size) && size != 0) {
        __builtin_memcpy(slot, data, size);
        return;
    }
#endif
    if (!irqbus_is_short_copy(data, size)) {
        irqbus_copy(slot, data, size);
        return;
    }
#ifdef __GNUC__
#pragma GCC unroll 8
#endif
    for (size_t i = 0; i < size / sizeof(irqbus_word); i++) {
        ((irqbus_word *)slot)[i] = ((const irqbus_word *)data)[i];
    }
}

IRQBUS_INLINE void irqbus_copy_out(void *buffer, const void *slot, size_t size)
{
#if IRQBUS_HAS_LOAD_MULTIPLE
    if (irqbus_is_short_copy(buffer, size) && size % IRQBUS_BLOCK == 0) {
        irqbus_word *to = (irqbus_word *)buffer;
        const irqbus_word *from = (const irqbus_word *)slot;
#pragma GCC unroll 4
        for (size_t i = 0; i < size / IRQBUS_BLOCK; i++) {
            irqbus_copy_block(&to, &from);
        }
        return;
    }
#endif
    if (IRQBUS_HAS_WIDE_MOVES || irqbus_is_short_copy(buffer, size)) {
        irqbus_copy_in(buffer, slot, size);
    } else {
        irqbus_copy(buffer, slot, size);
    }
}

IRQBUS_END_C

#endif
