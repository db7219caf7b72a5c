// Arithmetic that needs none of the compiler's helper functions.
#ifndef IRQBUS_DETAIL_ARITHMETIC_H
#define IRQBUS_DETAIL_ARITHMETIC_H

#include <irqbus/detail/compiler.h>

#define IRQBUS_LARGER(a, b) ((a) > (b) ? (a) : (b))
#define IRQBUS_SMALLER(a, b) ((a) < (b) ? (a) : (b))
#define IRQBUS_ROUND_UP(bytes, unit) (((size_t)(bytes) + (unit)-1) & ~((size_t)(unit)-1))

#define IRQBUS_TOP_BIT (~(~0U >> 1))

// Compares two counters that wrap.
IRQBUS_INLINE bool irqbus_is_before(unsigned a, unsigned b)
{
    return ((a - b) & IRQBUS_TOP_BIT) != 0;
}

IRQBUS_INLINE void *irqbus_offset(void *base, size_t bytes)
{
    return (unsigned char *)base + bytes;
}

IRQBUS_INLINE size_t irqbus_multiply(size_t a, size_t b)
{
#if defined(__MSP430__) || (defined(__riscv) && !defined(__riscv_mul)) || \
    (defined(__AVR__) && !defined(__AVR_HAVE_MUL__))
    size_t product = 0;
    for (; a != 0; a >>= 1, b <<= 1) {
        if (a & 1) {
            IRQBUS_BARRIER(); // or the compiler finds the multiplication again
            product += b;
        }
    }
    return product;
#else
    return a * b;
#endif
}

#endif
