// The waker's side of the handshake in sleep.h, and a sleep that nobody ends.
#include <irqbus/config.h>

#if IRQBUS_OS
#include <irqbus/detail/sleep.h>

#if IRQBUS_OS != IRQBUS_OS_FREERTOS // whose port does it all in one critical section
IRQBUS_PUBLISH_CODE void irqbus_wake_sleeper(irqbus_sleeper *sleeper)
{
    irqbus_waiter *waiter;
#if IRQBUS_OS_IS_PARALLEL
    IRQBUS_SWAP(waiter, sleeper->waiter, NULL);
    if (waiter) {
        irqbus_port_wake(waiter);
    }
#else
    // Until the end, or the task could time out and return while we still use its waiter.
    IRQBUS_TASK_LOCK();
    IRQBUS_ACQUIRE(waiter, sleeper->waiter);
    if (waiter) {
        IRQBUS_STORE(sleeper->waiter, NULL);
        irqbus_port_wake(waiter);
    }
    IRQBUS_TASK_UNLOCK();
#endif
}
#endif

bool irqbus_sleep_a_tick(void)
{
    void *task = IRQBUS_OS == IRQBUS_OS_BARE_METAL ? NULL : irqbus_port_blockable_task();
    if (task) {
        irqbus_sleep sleep;
        irqbus_begin_sleep(&sleep, task);
        (void)irqbus_port_sleep(&sleep.waiter, 1);
    }
    return task != NULL;
}

#endif
