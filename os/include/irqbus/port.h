/**
 * @file
 * What the library needs from a kernel. With #IRQBUS_OS_CUSTOM, you define every `irqbus_port_`
 * function in one file of your own.
 */
#ifndef IRQBUS_PORT_H
#define IRQBUS_PORT_H

#include <irqbus/detail/os_hooks.h>
#include <irqbus/status.h>

IRQBUS_BEGIN_C

// NOLINTBEGIN(readability-redundant-declaration): the core declares the few that it calls

/** A task in a wait. It lies on that task's stack, and outlives every irqbus_port_wake() for it. */
struct irqbus_waiter {
    void *task;          /**< From irqbus_port_blockable_task(). */
    void *volatile data; /**< The port's own. It starts as null. */
#if IRQBUS_OS == IRQBUS_OS_POSIX
    void (*cancel)(void *wait); /**< Ends the wait of a thread that is cancelled, unless null. */
    void *wait;                 /**< What `cancel` takes. */
#endif
};

/** @return A nonzero number that differs for each task and each handler. Any context calls it. */
uintptr_t irqbus_port_context(void);

/** @return Whether the caller is a handler. */
bool irqbus_port_in_handler(void);

/** @return Whether the caller may use irqbus_port_wake(). An NMI calls this too. */
bool irqbus_port_may_wake(void);

/**
 * @return A pointer that names the running task, or null if the caller may not block. That includes
 * the time after irqbus_port_lock_scheduler(). Any context calls it.
 */
void *irqbus_port_blockable_task(void);

/**
 * Blocks until irqbus_port_wake(), which may have come already, or for `ticks`. Those are at least
 * 1, and `UINT32_MAX` means no limit. It may return early.
 * @return Whether it took a wake-up. With `ATOMIC`, each must be taken exactly once, as from a
 * counting semaphore; with the other queues the result is not used.
 */
bool irqbus_port_sleep(irqbus_waiter *waiter, uint32_t ticks);

/**
 * Ends the waiter's sleep, or its next one. Handlers call it, and tasks with the task lock held or
 * interrupts masked. It must neither block nor change the mask.
 */
void irqbus_port_wake(irqbus_waiter *waiter);

/** @return How many ticks last at least that long. */
uint64_t irqbus_port_ticks(uint32_t milliseconds);

/** Sets `*mark` to the tick count. @return The ticks since its former value, across a wrap too. */
uint32_t irqbus_port_ticks_since(uint32_t *mark);

/**
 * Keeps other tasks from passing this call, until irqbus_port_unlock_scheduler(). Pairs nest, and
 * keep the caller's interrupt mask. In a handler they do nothing. On one core this is the kernel's
 * scheduler lock, and on several a recursive mutex.
 */
void irqbus_port_lock_scheduler(void);

/** Ends what irqbus_port_lock_scheduler() began. */
void irqbus_port_unlock_scheduler(void);

/** Takes one of #IRQBUS_MUTEXES mutexes with priority inheritance. A task that may block calls. */
void irqbus_port_lock_mutex(unsigned index);

/** Gives that mutex back. */
void irqbus_port_unlock_mutex(unsigned index);

/**
 * Makes one of #IRQBUS_COPIER_TASKS tasks, which calls irqbus_run_copier_task() with that index.
 * @return What irqbus_copier_start() is to give.
 */
irqbus_status irqbus_port_create_task(unsigned index);

/** Removes that task, whose irqbus_run_copier_task() has returned or is just about to. */
void irqbus_port_delete_task(unsigned index);

// NOLINTEND(readability-redundant-declaration)

/** For the port to call. It returns when the bus is stopped. */
void irqbus_run_copier_task(unsigned index);

/** irqbus_port_ticks() for a constant tick rate in hertz. The common rates need no long division.
 */
IRQBUS_INLINE uint64_t irqbus_ticks_at_rate(uint32_t milliseconds, uint32_t rate)
{
    if (1000 % rate == 0) {
        return milliseconds == 0 ? 0 : (milliseconds - 1) / (1000 / rate) + 1;
    }
    return ((uint64_t)milliseconds * rate + 999) / 1000;
}

IRQBUS_END_C

#endif
