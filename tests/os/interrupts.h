// Raising the board's interrupts by hand, and masking them.
#ifndef INTERRUPTS_H
#define INTERRUPTS_H

#include "board.h"

#include <irqbus/detail/cortex_m.h>

// The board's sources. On a core with BASEPRI, the third is above the kernel's limit.
enum { LOW_HANDLER = 1, HIGH_HANDLER = 3, NMI = 4, KERNEL_LIMIT = 0x80 };

static inline void enable_handlers(void)
{
    IRQBUS_REGISTER(0xE000E408U) = 0x004080C0;
    IRQBUS_REGISTER(0xE000E100U) = 7U << 8;
}

static inline void raise_interrupt(unsigned source)
{
    if (source == NMI) {
        IRQBUS_REGISTER(IRQBUS_ICSR) = 1U << 31;
    } else {
        IRQBUS_REGISTER(0xE000E200U) = 1U << (7 + source);
    }
    __asm__ volatile("dsb\n\tisb" ::: "memory");
}

static inline uint32_t swap_primask(uint32_t mask)
{
    uint32_t before;
    __asm__ volatile("mrs %0, primask\n\tmsr primask, %1\n\tisb"
                     : "=&r"(before)
                     : "r"(mask)
                     : "memory");
    return before;
}

// The board takes SysTick and sets the priority of PendSV, which belong to the kernel.
static inline void start_timers(void)
{
    static const uint32_t registers[] = {0xE000ED20U, 0xE000E014U};
    swap_primask(1);
    const uint32_t before[] = {IRQBUS_REGISTER(registers[0]), IRQBUS_REGISTER(registers[1])};
    board_start_interrupts();
    IRQBUS_REGISTER(registers[0]) = before[0];
    IRQBUS_REGISTER(registers[1]) = before[1];
    swap_primask(0);
}

// The mask that a kernel uses: 0 or KERNEL_MASK.
#if IRQBUS_HAS_BASEPRI
#define KERNEL_MASK KERNEL_LIMIT
static inline uint32_t swap_kernel_mask(uint32_t mask)
{
    uint32_t before;
    __asm__ volatile("mrs %0, basepri\n\tmsr basepri, %1\n\tisb"
                     : "=&r"(before)
                     : "r"(mask)
                     : "memory");
    return before;
}
#else
#define KERNEL_MASK 1
#define swap_kernel_mask swap_primask
#endif

#endif
