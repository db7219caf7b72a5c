// The sleeper's side of the handshake. irqbus_wake_sleeper() is the other.
//
// A task names its waiter in each object that it waits for, and then looks once more. Whoever makes
// the object ready then looks for a waiter. So either the task does not sleep, or it is woken.
#ifndef IRQBUS_DETAIL_SLEEP_H
#define IRQBUS_DETAIL_SLEEP_H

#include <irqbus/detail/change.h>
#include <irqbus/os.h>
#include <irqbus/port.h>

typedef struct irqbus_sleep {
    irqbus_waiter waiter;
#if IRQBUS_OS_IS_PARALLEL
    unsigned pending; // wake-ups that were claimed, less those that were taken
#endif
} irqbus_sleep;

IRQBUS_INLINE void irqbus_begin_sleep(irqbus_sleep *sleep, void *task)
{
    sleep->waiter.task = task;
    sleep->waiter.data = NULL;
#if IRQBUS_OS == IRQBUS_OS_POSIX
    sleep->waiter.cancel = NULL;
#endif
#if IRQBUS_OS_IS_PARALLEL
    sleep->pending = 0;
#endif
}

// Follow the last of these with IRQBUS_FENCE(), before looking again.
IRQBUS_INLINE void irqbus_announce(irqbus_sleep *sleep, irqbus_sleeper *sleeper)
{
    IRQBUS_RELEASE(sleeper->waiter, &sleep->waiter);
}

IRQBUS_INLINE void irqbus_block(irqbus_sleep *sleep, uint32_t ticks)
{
#if IRQBUS_OS_IS_PARALLEL
    sleep->pending -= irqbus_port_sleep(&sleep->waiter, ticks);
#else
    (void)irqbus_port_sleep(&sleep->waiter, ticks);
#endif
}

IRQBUS_INLINE void irqbus_withdraw(irqbus_sleep *sleep, irqbus_sleeper *sleeper)
{
#if IRQBUS_OS_IS_PARALLEL
    irqbus_waiter *waiter;
    IRQBUS_SWAP(waiter, sleeper->waiter, NULL);
    sleep->pending += !waiter;
#else
    (void)sleep;
    IRQBUS_RELEASE(sleeper->waiter, NULL);
#endif
}

// On one core, a waker has finished before the task runs again. Beside it, one may have claimed the
// waiter just as the time ran out, and the waiter must last until that wake-up has arrived.
IRQBUS_INLINE void irqbus_end_sleep(irqbus_sleep *sleep)
{
#if IRQBUS_OS == IRQBUS_OS_POSIX
    sleep->waiter.cancel = NULL;
#endif
#if IRQBUS_OS_IS_PARALLEL
    while (sleep->pending != 0) {
        irqbus_block(sleep, IRQBUS_FOREVER);
    }
#else
    (void)sleep;
    IRQBUS_BARRIER();
#endif
}

// Whether the caller is a callback of this bus, which holds up its copier.
IRQBUS_INLINE bool irqbus_is_in_callback(const irqbus *bus)
{
    const uintptr_t context = bus ? IRQBUS_LOAD(bus->call.open_to) : 0;
    return IRQBUS_UNLIKELY(context != 0) && context == (uintptr_t)IRQBUS_CONTEXT_ID();
}

// Bare metal: runs the copiers that have work and no interrupt of their own.
void irqbus_run_due_copiers(void);

#endif
