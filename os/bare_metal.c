// The port for a main loop without a kernel, on a Cortex-M or on RISC-V in machine mode.
#include <irqbus/config.h>

#if IRQBUS_OS == IRQBUS_OS_BARE_METAL
#include <irqbus/detail/sleep.h>

// There is one task, so one flag stands for every waiter and for a copier that is due.
static volatile bool has_event;

#if IRQBUS_CORTEX_M
#include <irqbus/detail/cortex_m.h>

bool irqbus_port_in_handler(void)
{
    return irqbus_exception_number() != 0;
}

IRQBUS_INLINE bool may_sleep(void)
{
    return !irqbus_is_handler_or_masked();
}

// The core latches an event, also for each return from a handler. One that comes after the test
// ends the sleep at once, so nothing has to be masked.
IRQBUS_INLINE void sleep_until_event(void)
{
    if (!has_event) {
        __asm__ volatile("dsb\n\twfe" ::: "memory");
    }
}

#elif defined(__riscv)

enum { MACHINE_INTERRUPT_ENABLE = 8 };

// A trap clears the enable bit. Nothing else tells a handler from the main loop.
IRQBUS_INLINE bool may_sleep(void)
{
    uintptr_t status;
    __asm__ volatile("csrr %0, mstatus" : "=r"(status));
    return (status & MACHINE_INTERRUPT_ENABLE) != 0;
}

bool irqbus_port_in_handler(void)
{
    return false;
}

// A pending interrupt ends the sleep even while that bit is clear, so none slips in after the test.
IRQBUS_INLINE void sleep_until_event(void)
{
    __asm__ volatile("csrci mstatus, %0" : : "i"(MACHINE_INTERRUPT_ENABLE) : "memory");
    if (!has_event) {
        __asm__ volatile("wfi");
    }
    __asm__ volatile("csrsi mstatus, %0" : : "i"(MACHINE_INTERRUPT_ENABLE) : "memory");
}

#else
#error "irqbus: IRQBUS_OS_BARE_METAL is for Cortex-M and RISC-V; for others, use IRQBUS_OS_CUSTOM"
#endif

bool irqbus_port_may_wake(void)
{
    return true;
}

void *irqbus_port_blockable_task(void)
{
    static char main_loop;
    return may_sleep() ? &main_loop : NULL;
}

bool irqbus_port_sleep(irqbus_waiter *waiter, uint32_t ticks)
{
    (void)waiter;
    (void)ticks; // the interrupt that counts them ends the sleep
    sleep_until_event();
    has_event = false;
    irqbus_run_due_copiers();
    return false;
}

IRQBUS_PUBLISH_CODE void irqbus_port_wake(irqbus_waiter *waiter)
{
    (void)waiter;
    has_event = true;
}

uint64_t irqbus_port_ticks(uint32_t milliseconds)
{
    return milliseconds;
}

uint32_t irqbus_port_ticks_since(uint32_t *mark)
{
    const uint32_t then = *mark;
    *mark = irqbus_milliseconds();
    return *mark - then;
}

void irqbus_port_lock_scheduler(void)
{
}

void irqbus_port_unlock_scheduler(void)
{
}

#endif
