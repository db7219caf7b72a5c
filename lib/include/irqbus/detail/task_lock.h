// The task lock that comes with IRQBUS_OS, unless the program has its own.
#ifndef IRQBUS_DETAIL_TASK_LOCK_H
#define IRQBUS_DETAIL_TASK_LOCK_H

#include <irqbus/detail/assembly.h>

#if IRQBUS_OS
IRQBUS_BEGIN_C
void irqbus_port_lock_scheduler(void);
void irqbus_port_unlock_scheduler(void);
IRQBUS_END_C
#endif

#define IRQBUS_HAS_CORTEX_M_KERNEL \
    (IRQBUS_OS == IRQBUS_OS_FREERTOS || IRQBUS_OS == IRQBUS_OS_THREADX)

#if IRQBUS_HAS_CORTEX_M_KERNEL && !IRQBUS_CORTEX_M
#error "irqbus: the FreeRTOS and ThreadX ports are for Cortex-M; elsewhere, use IRQBUS_OS_CUSTOM"
#elif defined(IRQBUS_TASK_LOCK)
// The program's own, or none is needed.
#elif !IRQBUS_HAS_CORTEX_M_KERNEL

#define IRQBUS_TASK_LOCK() irqbus_port_lock_scheduler()
#define IRQBUS_TASK_UNLOCK() irqbus_port_unlock_scheduler()

#else
#if !IRQBUS_HAS_BASEPRI

#ifdef __PIC__
#define IRQBUS_RARE_CALL(function) function()
#else
// It saves the registers and aligns the stack by itself. A call in C would add 11 instructions to
// the publish of a handler, which skips it.
#define IRQBUS_RARE_CALL(function)       \
    __asm__ volatile(".syntax unified\n" \
                     "push {r0-r4}\n"    \
                     "mov r4, sp\n"      \
                     "lsrs r0, r4, #3\n" \
                     "lsls r0, r0, #3\n" \
                     "mov sp, r0\n"      \
                     "bl %c0\n"          \
                     "mov sp, r4\n"      \
                     "pop {r0-r4}"       \
                     :                   \
                     : "i"(function)     \
                     : "r12", "lr", "cc", "memory")
#endif

// This core could only mask all interrupts, so a task takes the kernel's scheduler lock.
IRQBUS_INLINE uint32_t irqbus_hold_off_tasks(void)
{
    const uint32_t exception = irqbus_exception_number();
    if (IRQBUS_UNLIKELY(exception == 0)) {
        IRQBUS_RARE_CALL(irqbus_port_lock_scheduler);
    }
    return exception;
}

IRQBUS_INLINE void irqbus_let_tasks_in(uint32_t exception)
{
    if (IRQBUS_UNLIKELY(exception == 0)) {
        IRQBUS_RARE_CALL(irqbus_port_unlock_scheduler);
    }
}

#else

// Both kernels switch tasks in PendSV, at the lowest priority, so this holds off that level alone.
// FreeRTOS's scheduler lock would delay every interrupt up to the kernel's limit.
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

#endif

// A declaration, so each pair has to lie in one block.
#define IRQBUS_TASK_LOCK() const uint32_t irqbus_mask_before = irqbus_hold_off_tasks()
#define IRQBUS_TASK_UNLOCK() irqbus_let_tasks_in(irqbus_mask_before)

#endif

#endif
