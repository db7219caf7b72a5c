// The core's assembly, but for the task lock. The savings are against GCC 12's code for the C in
// copy.h and ring.h, in Cortex-M0 instructions at -Os.
#ifndef IRQBUS_DETAIL_ASSEMBLY_H
#define IRQBUS_DETAIL_ASSEMBLY_H

#include <irqbus/detail/arithmetic.h>

typedef uint32_t IRQBUS_MAY_ALIAS irqbus_word;

#if defined(__GNUC__) && defined(__thumb__)
#define IRQBUS_THUMB 1

// Copies two words and moves both pointers past them: 2 instructions instead of 6.
IRQBUS_INLINE void irqbus_thumb_copy_two_words(irqbus_word **to, const irqbus_word **from)
{
    register const irqbus_word *source __asm__("r1") = *from;
    __asm__ volatile("ldmia %1!, {r2, r3}\n\tstmia %0!, {r2, r3}"
                     : "+l"(*to), "+l"(source)
                     :
                     : "r2", "r3", "memory");
    *from = source;
}

// Loads two words and moves past them: 1 instruction instead of 3.
IRQBUS_INLINE void *irqbus_thumb_load_two(const irqbus_word **at, unsigned *second)
{
    register void *low __asm__("r2");
    register unsigned high __asm__("r3");
    __asm__ volatile("ldmia %0!, {r2, r3}" : "+l"(*at), "=&l"(low), "=&l"(high) : : "memory");
    *second = high;
    return low;
}

// Loads one word, stores the next, and moves past both: 2 instructions instead of 3.
IRQBUS_INLINE void *irqbus_thumb_load_and_store(irqbus_word **at, unsigned second)
{
    register irqbus_word *to __asm__("r0") = *at;
    register void *first __asm__("r3");
    __asm__ volatile("ldmia %0!, {%1}\n\tstmia %0!, {%2}"
                     : "+l"(to), "=&l"(first)
                     : "l"(second)
                     : "memory");
    *at = to;
    return first;
}

// Copies exactly `size` bytes between word-aligned addresses: 4 instructions for each 16 bytes
// instead of 28, and at most 17 for the rest, as one shift tests two bits of the size.
IRQBUS_INLINE void irqbus_thumb_copy_aligned(void *to, const void *from, size_t size)
{
    __asm__ volatile(".syntax unified\n"
                     "   subs %2, #16\n"
                     "   bcc 2f\n"
                     "1: ldmia %1!, {r3-r6}\n"
                     "   stmia %0!, {r3-r6}\n"
                     "   subs %2, #16\n"
                     "   bcs 1b\n"
                     "2: lsls r3, %2, #29\n"
                     "   bcc 3f\n"
                     "   ldmia %1!, {r3, r4}\n"
                     "   stmia %0!, {r3, r4}\n"
                     "3: bpl 4f\n"
                     "   ldmia %1!, {r3}\n"
                     "   stmia %0!, {r3}\n"
                     "4: lsls r3, %2, #31\n"
                     "   bcc 5f\n"
                     "   ldrh r3, [%1]\n"
                     "   strh r3, [%0]\n"
                     "5: bpl 6f\n"
                     "   movs r3, #2\n"
                     "   ands %2, r3\n"
                     "   ldrb r3, [%1, %2]\n"
                     "   strb r3, [%0, %2]\n"
                     "6:"
                     : "+l"(to), "+l"(from), "+l"(size)
                     :
                     : "r3", "r4", "r5", "r6", "cc", "memory");
}

#else
#define IRQBUS_THUMB 0
#endif

#if defined(__GNUC__) && defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define IRQBUS_CORTEX_M 1
#define IRQBUS_HAS_BASEPRI (__ARM_ARCH_ISA_THUMB >= 2)

// The exception that is being handled, or 0 in thread mode. C has no way to ask. It stays the same
// throughout a function, so the compiler may ask once.
IRQBUS_INLINE uint32_t irqbus_exception_number(void)
{
    uint32_t number;
    __asm__("mrs %0, ipsr" : "=r"(number));
    return number;
}

#else
#define IRQBUS_CORTEX_M 0
#endif

#if defined(__AVR__) && !defined(IRQBUS_UNINTERRUPTED)
#define IRQBUS_AVR 1

// Masks interrupts around a load or a store of two or four bytes. Each is one statement, so that
// the compiler can move nothing into the masked run.
#define IRQBUS_AVR_MASKED(two_bytes, two_more)                                            \
    "in __tmp_reg__, __SREG__\n\tcli\n\t" two_bytes "\n\t.if %2 == 4\n\t" two_more "\n\t" \
    ".endif\n\tout __SREG__, __tmp_reg__"
#define IRQBUS_AVR_LOAD(variable, field)                                                       \
    __asm__ volatile(                                                                          \
        IRQBUS_AVR_MASKED("ld %A0, %a1\n\tldd %B0, %a1+1", "ldd %C0, %a1+2\n\tldd %D0, %a1+3") \
        : "=&r"(variable)                                                                      \
        : "b"(&(field)), "n"(sizeof(field))                                                    \
        : "memory")
#define IRQBUS_AVR_STORE(field, variable)                                                      \
    __asm__ volatile(                                                                          \
        IRQBUS_AVR_MASKED("st %a1, %A0\n\tstd %a1+1, %B0", "std %a1+2, %C0\n\tstd %a1+3, %D0") \
        :                                                                                      \
        : "r"(variable), "b"(&(field)), "n"(sizeof(field))                                     \
        : "memory")

#else
#define IRQBUS_AVR 0
#endif

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
// Saves a second transfer of the line on x86-64, where without -mprfchw the builtin only reads.
IRQBUS_INLINE void irqbus_prefetch_to_write(uintptr_t address)
{
#ifdef __x86_64__
    __asm__("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch((const void *)address, 1);
#endif
}
#endif

#endif
