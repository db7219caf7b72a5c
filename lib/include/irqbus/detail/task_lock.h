// The task lock that comes with IRQBUS_OS, unless the program has its own.
//
// It covers a few instructions at a time. On a Cortex-M, both kernels switch tasks in PendSV, at
// the lowest priority, so holding that off is enough. That takes a tenth of the instructions of
// FreeRTOS's scheduler lock, which masks interrupts for longer and forgets the caller's mask.
#ifndef IRQBUS_DETAIL_TASK_LOCK_H
#define IRQBUS_DETAIL_TASK_LOCK_H

#include <irqbus/detail/assembly.h>

#if IRQBUS_OS
IRQBUS_BEGIN_C
void irqbus_port_lock_scheduler(void);
void irqbus_port_unlock_scheduler(void);
IRQBUS_END_C
#endif

#if IRQBUS_OS == IRQBUS_OS_FREERTOS || IRQBUS_OS == IRQBUS_OS_THREADX
#if !IRQBUS_CORTEX_M
#error "irqbus: the FreeRTOS and ThreadX ports are for Cortex-M; elsewhere, use IRQBUS_OS_CUSTOM"
#elif IRQBUS_HAS_BASEPRI

// Masks the lowest priority alone, which no handler can tell.
IRQBUS_INLINE uint32_t irqbus_hold_off_tasks(void)
{
    uint32_t before;
    __asm__ volatile("mrs %0, basepri\n\tmsr basepri_max, %1"
                     : "=&r"(before)
                     : "r"(0xFFU)
                     : "memory");
    return before;
}

IRQBUS_INLINE void irqbus_let_tasks_in(uint32_t before)
{
    __asm__ volatile("msr basepri, %0" : : "r"(before) : "memory");
}

#else

// This core can only mask all interrupts, so a handler masks none. Nonzero if nothing was changed.
IRQBUS_INLINE uint32_t irqbus_hold_off_tasks(void)
{
    uint32_t before = irqbus_exception_number();
    if (IRQBUS_UNLIKELY(before == 0)) {
        __asm__ volatile("mrs %0, primask\n\tcpsid i" : "=r"(before) : : "memory");
    }
    return before;
}

IRQBUS_INLINE void irqbus_let_tasks_in(uint32_t before)
{
    if (IRQBUS_UNLIKELY(before == 0)) {
        __asm__ volatile("cpsie i" : : : "memory");
    }
}

#endif

#ifndef IRQBUS_TASK_LOCK
// A declaration, so each pair has to lie in one block.
#define IRQBUS_TASK_LOCK() const uint32_t irqbus_mask_before = irqbus_hold_off_tasks()
#define IRQBUS_TASK_UNLOCK() irqbus_let_tasks_in(irqbus_mask_before)
#endif

#elif !defined(IRQBUS_TASK_LOCK)
#define IRQBUS_TASK_LOCK() irqbus_port_lock_scheduler()
#define IRQBUS_TASK_UNLOCK() irqbus_port_unlock_scheduler()
#endif

#endif
