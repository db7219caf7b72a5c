// Copying payloads.
#ifndef IRQBUS_DETAIL_COPY_H
#define IRQBUS_DETAIL_COPY_H

#include <irqbus/detail/assembly.h>

IRQBUS_BEGIN_C

// A 64-bit host moves any constant size best by itself, at any alignment.
#if defined(__GNUC__) && UINTPTR_MAX > 0xFFFFFFFFU && !defined(IRQBUS_TRACE) && \
    !defined(IRQBUS_PUBLISH_SECTION)
#define IRQBUS_HAS_WIDE_MOVES 1
#else
#define IRQBUS_HAS_WIDE_MOVES 0
#endif

// What the core moves best in one step. Slots hold whole blocks, so the copier has no odd bytes.
#define IRQBUS_BLOCK ((size_t)(IRQBUS_THUMB || sizeof(void *) > 4 ? 8 : 4))

// Up to this size, a copy whose size is a constant is done in line.
#define IRQBUS_SHORT_COPY 32

// Any size, any alignment, and not a byte more.
void irqbus_copy(void *to, const void *from, size_t size);

// Copies one block and moves both pointers past it.
IRQBUS_INLINE void irqbus_copy_block(irqbus_word **to, const irqbus_word **from)
{
#if IRQBUS_THUMB
    irqbus_thumb_copy_two_words(to, from);
#elif IRQBUS_HAS_WIDE_MOVES
    __builtin_memcpy(*to, *from, IRQBUS_BLOCK);
    *to += 2;
    *from += 2;
#else
    for (size_t i = 0; i < IRQBUS_BLOCK / sizeof **to; i++) {
        *(*to)++ = *(*from)++;
    }
#ifdef IRQBUS_TRACE
    (void)IRQBUS_TRACE(*to - 1, "copy");
#endif
#endif
}

// From one slot to another. Each has room for a block, so an empty payload needs no test.
IRQBUS_INLINE void irqbus_copy_blocks(void *slot, const void *source, const void *end)
{
    irqbus_word *to = (irqbus_word *)slot;
    const irqbus_word *from = (const irqbus_word *)source;
    const size_t size = (size_t)((const unsigned char *)end - (const unsigned char *)source);
    if (IRQBUS_IS_CONSTANT(size)) {
        for (size_t i = 0; i < size; i += IRQBUS_BLOCK) {
            irqbus_copy_block(&to, &from);
        }
        return;
    }
    do {
        irqbus_copy_block(&to, &from);
    } while ((uintptr_t)from < (uintptr_t)end);
}

// Whether the compiler can turn a copy between a slot and `memory` into a few moves.
IRQBUS_INLINE bool irqbus_is_short_copy(const void *memory, size_t size)
{
#ifdef IRQBUS_TRACE
    (void)memory;
    (void)size;
    return false;
#else
    return IRQBUS_IS_CONSTANT(size) && size <= IRQBUS_SHORT_COPY &&
           (IRQBUS_HAS_WIDE_MOVES || IRQBUS_ALIGNOF(irqbus_word) == 1 ||
            (uintptr_t)memory % sizeof(irqbus_word) == 0);
#endif
}

#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 8)
#define IRQBUS_UNROLL _Pragma("GCC unroll 8")
#else
#define IRQBUS_UNROLL
#endif

// In plain C, so that a payload built in registers goes to its slot without touching the stack.
IRQBUS_INLINE void irqbus_copy_short(void *to, const void *from, size_t size)
{
#if IRQBUS_HAS_WIDE_MOVES
    if (size != 0) {
        __builtin_memcpy(to, from, size);
    }
#else
    const size_t words = size / sizeof(irqbus_word);
    IRQBUS_UNROLL
    for (size_t i = 0; i < words; i++) {
        ((irqbus_word *)to)[i] = ((const irqbus_word *)from)[i];
    }
    IRQBUS_UNROLL
    for (size_t i = words * sizeof(irqbus_word); i < size; i++) {
        ((unsigned char *)to)[i] = ((const unsigned char *)from)[i];
    }
#endif
}

IRQBUS_INLINE void irqbus_copy_in(void *slot, const void *data, size_t size)
{
    if (irqbus_is_short_copy(data, size)) {
        irqbus_copy_short(slot, data, size);
    } else {
        irqbus_copy(slot, data, size);
    }
}

// For a size that irqbus_is_short_copy() accepts. Here the bytes are in memory on both sides.
IRQBUS_INLINE void irqbus_copy_short_out(void *buffer, const void *slot, size_t size)
{
    irqbus_word *to = (irqbus_word *)buffer;
    const irqbus_word *from = (const irqbus_word *)slot;
    const size_t blocks = IRQBUS_THUMB ? size / IRQBUS_BLOCK : 0;
    IRQBUS_UNROLL
    for (size_t i = 0; i != blocks; i++) {
        irqbus_copy_block(&to, &from);
    }
    irqbus_copy_short(to, from, size - blocks * IRQBUS_BLOCK);
}

IRQBUS_INLINE void irqbus_copy_out(void *buffer, const void *slot, size_t size)
{
    if (irqbus_is_short_copy(buffer, size)) {
        irqbus_copy_short_out(buffer, slot, size);
    } else {
        irqbus_copy(buffer, slot, size);
    }
}

IRQBUS_END_C

#endif
