// What the ports need to know about a Cortex-M.
#ifndef IRQBUS_DETAIL_CORTEX_M_H
#define IRQBUS_DETAIL_CORTEX_M_H

#include <irqbus/detail/assembly.h>

#define IRQBUS_REGISTER(address) (*(volatile uint32_t *)(address))
#define IRQBUS_ICSR 0xE000ED04U
#define IRQBUS_ICSR_PEND_SV (1U << 28)

enum { IRQBUS_HARD_FAULT = 3, IRQBUS_PEND_SV = 14, IRQBUS_FIRST_INTERRUPT = 16 };

// Nonzero in a handler, and under any mask: each of them holds PendSV off, and so task switches.
IRQBUS_INLINE uint32_t irqbus_is_handler_or_masked(void)
{
    uint32_t primask;
    uint32_t others = 0;
    __asm__ volatile("mrs %0, primask" : "=r"(primask));
#if IRQBUS_HAS_BASEPRI
    uint32_t faultmask;
    __asm__ volatile("mrs %0, basepri\n\tmrs %1, faultmask" : "=r"(others), "=r"(faultmask));
    others |= faultmask;
#endif
    return irqbus_exception_number() | primask | others;
}

// The word with an exception's priority, which is all that ARMv6-M can access. From exception 4 on.
IRQBUS_INLINE uint32_t irqbus_priority_register(uint32_t exception)
{
    const uint32_t origin = exception < IRQBUS_FIRST_INTERRUPT ? 0xE000ED14U : 0xE000E3F0U;
    return origin + (exception & ~3U);
}

// Whether the caller masks more than the kernel, which would lower BASEPRI to its own limit.
IRQBUS_INLINE bool irqbus_masks_above(uint32_t limit)
{
    uint32_t basepri = 0;
#if IRQBUS_HAS_BASEPRI
    __asm__ volatile("mrs %0, basepri" : "=r"(basepri));
#endif
    // PendSV has the lowest priority, which shows the bits that the chip keeps of the limit.
    return basepri != 0 &&
           basepri < (limit & IRQBUS_REGISTER(irqbus_priority_register(IRQBUS_PEND_SV)) >> 16);
}

// Whether the caller is no more urgent than the kernel's mask. That is BASEPRI at `limit`, or
// PRIMASK if it is 0.
IRQBUS_INLINE bool irqbus_is_maskable(uint32_t limit)
{
    if (irqbus_masks_above(limit)) {
        return false;
    }
    const uint32_t exception = irqbus_exception_number();
    if (exception <= IRQBUS_HARD_FAULT) {
        return exception == 0;
    }
    return limit == 0 ||
           (IRQBUS_REGISTER(irqbus_priority_register(exception)) >> exception % 4 * 8 & 0xFF) >=
               limit;
}

// A context's number, given the running task or null.
IRQBUS_INLINE uintptr_t irqbus_context_of(const void *task)
{
    const uint32_t exception = irqbus_exception_number();
    return exception == 0 && task ? (uintptr_t)task : 2 * exception + 1; // a task's is even
}

#endif
