#include <irqbus/detail/change.h>

#ifdef IRQBUS_HAS_THREAD_MARK
__thread char irqbus_thread_mark;
#endif

// Never a result of an edit: the subscriber has changed its bus, so other locks are needed.
#define TRY_AGAIN IRQBUS_STALLED

// A callback runs with the bus locked, which keeps a second copier out, but its context may make
// one change at a time. Returns the permit for that, or 0.
IRQBUS_INLINE uintptr_t take_permit(irqbus *bus)
{
    uintptr_t permit = 0;
    if (IRQBUS_LOAD(bus->call.open_to) == (uintptr_t)IRQBUS_CONTEXT_ID()) {
        IRQBUS_SWAP(permit, bus->call.open_to, 0);
    }
    return permit;
}

// With `bus` locked, or null. `home` is where the subscriber was before that.
IRQBUS_INLINE irqbus_status edit_if_unmoved(irqbus *bus, irqbus *home,
                                            irqbus_subscriber *subscriber, irqbus_topic topic,
                                            irqbus_edit *edit)
{
    irqbus *now;
    IRQBUS_ACQUIRE(now, subscriber->bus); // the last owner of its fields has finished
    if (now != home) {
        return TRY_AGAIN;
    }
    if (!bus) {
        return edit(NULL, subscriber, topic, NULL);
    }
    irqbus_subscriber **link = &bus->subscribers;
    while (*link && *link != subscriber) {
        link = &(*link)->next;
    }
    irqbus_status status = TRY_AGAIN; // if it is not where it says, that bus was set up anew
    if (*link || !home) {
        status = bus->retention.edit ? bus->retention.edit(bus, subscriber, topic, link, edit)
                                     : edit(bus, subscriber, topic, link);
    }
    // Last: from here on the bus's lock no longer guards the subscriber.
    if (home && *link != subscriber) {
        IRQBUS_RELEASE(subscriber->bus, NULL);
    }
    return status;
}

IRQBUS_INLINE irqbus_status attempt(irqbus *target, irqbus_subscriber *subscriber,
                                    irqbus_topic topic, irqbus_edit *edit)
{
    irqbus *home;
    IRQBUS_ACQUIRE(home, subscriber->bus);
    irqbus *bus = home ? home : target;
    uintptr_t permit = 0;
    // Throughout, so that no task is preempted with the bus in its hands.
    IRQBUS_TASK_LOCK();
    if (bus && !irqbus_try_lock(&bus->lock) && (permit = take_permit(bus)) == 0) {
        IRQBUS_TASK_UNLOCK();
        return IRQBUS_BUSY;
    }
    // A registered subscriber is not locked itself, or we could be in the way of its callback.
    irqbus_status status = IRQBUS_BUSY;
    if (home || irqbus_try_lock(&subscriber->lock)) {
        status = edit_if_unmoved(bus, home, subscriber, topic, edit);
        if (!home) {
            irqbus_unlock(&subscriber->lock);
        }
    }

    // From here on the subscriber may be freed.
    bool must_wake = false;
    if (permit) {
        IRQBUS_RELEASE(bus->call.open_to, permit);
    } else if (bus) {
        if (bus->retention.catch_up) {
            IRQBUS_TASK_UNLOCK(); // a callback may block
            (void)bus->retention.catch_up(bus, false);
            IRQBUS_TASK_LOCK();
        }
        must_wake = irqbus_unlock_bus(bus, IRQBUS_EXIT_UNFINISHED); // back-pressure may have lifted
    }
    IRQBUS_TASK_UNLOCK();
    if (must_wake) {
        bus->wake(bus->context);
    }
    return status;
}

irqbus_status irqbus_change(irqbus *target, irqbus_subscriber *subscriber, irqbus_topic topic,
                            irqbus_edit *edit)
{
    if (!subscriber || !subscriber->config || topic >= IRQBUS_TOPICS) {
        return IRQBUS_INVALID;
    }
    irqbus_status status;
    do {
        status = attempt(target, subscriber, topic, edit);
    } while (status == TRY_AGAIN);
    return status;
}
