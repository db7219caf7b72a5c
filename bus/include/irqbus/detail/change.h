// The locking that all changes of subscriptions share.
#ifndef IRQBUS_DETAIL_CHANGE_H
#define IRQBUS_DETAIL_CHANGE_H

#include <irqbus/detail/wake.h>

#if !defined(IRQBUS_CONTEXT_ID) && IRQBUS_HAS_TASKS
#define IRQBUS_CONTEXT_ID() irqbus_port_context()
#endif

// Bare metal has no thread-local storage, and the compiler does not say whether a system has.
#if !defined(IRQBUS_CONTEXT_ID) && IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC &&                \
    (defined(__unix__) || defined(__APPLE__) || defined(_WIN32) || defined(__rtems__) || \
     defined(__VXWORKS__) || defined(ESP_PLATFORM) || defined(CONFIG_THREAD_LOCAL_STORAGE))
#define IRQBUS_HAS_THREAD_MARK
extern __thread char irqbus_thread_mark;
#define IRQBUS_CONTEXT_ID() ((uintptr_t)&irqbus_thread_mark)
#elif !defined(IRQBUS_CONTEXT_ID) && IRQBUS_CORTEX_M
#define IRQBUS_CONTEXT_ID() (irqbus_exception_number() + 1)
#elif !defined(IRQBUS_CONTEXT_ID)
#define IRQBUS_CONTEXT_ID() 1
#endif

// Locks the subscriber's bus. If it has none, locks the subscriber, and `target` unless that is
// null. After IRQBUS_OK the caller makes its change and ends it.
irqbus_status irqbus_begin_change(irqbus_change *change, irqbus_subscriber *subscriber,
                                  irqbus *target);
void irqbus_end_change(irqbus_change *change);

// Whether the subscriber may now be put on the change's bus.
IRQBUS_INLINE bool irqbus_may_join(const irqbus_change *change)
{
    return change->bus && !*change->link && IRQBUS_LOAD(change->bus->layout);
}

// Counts the callbacks, on any bus, that have left and are still running. While there are none,
// nobody needs to ask the bus that a callback has left, which may be gone.
void irqbus_count_departures(unsigned more);
bool irqbus_may_have_departures(void);

// Makes the message that is part way pass over this subscriber.
IRQBUS_INLINE void irqbus_skip(irqbus *bus, irqbus_subscriber *subscriber)
{
    subscriber->mark = IRQBUS_MARK_SKIP;
    subscriber->capacity = 0;
    bus->has_skips = true;
}

IRQBUS_INLINE irqbus_callback_state *irqbus_callback_state_of(const irqbus_subscriber *subscriber)
{
    return irqbus_offset(subscriber->config->first, 0);
}

#endif
