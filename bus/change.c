#include <irqbus/detail/change.h>

#ifdef IRQBUS_HAS_THREAD_MARK
__thread char irqbus_thread_mark;
#endif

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

irqbus_status irqbus_begin_change(irqbus_change *change, irqbus_subscriber *subscriber,
                                  irqbus *target)
{
    if (!subscriber || !subscriber->config) {
        return IRQBUS_INVALID;
    }
    change->subscriber = subscriber;
    for (;;) {
        irqbus *home;
        IRQBUS_ACQUIRE(home, subscriber->bus);
        irqbus *bus = home ? home : target;
        change->bus = bus;
        change->own_lock = NULL;
        change->permit = 0;
        // Until the end, so that no task is preempted with the bus in its hands.
        IRQBUS_TASK_LOCK();
        if (bus) {
            if (!irqbus_try_lock(&bus->lock) && (change->permit = take_permit(bus)) == 0) {
                IRQBUS_TASK_UNLOCK();
                return IRQBUS_BUSY;
            }
            irqbus_subscriber **link = &bus->subscribers;
            while (*link && *link != subscriber) {
                link = &(*link)->next;
            }
            change->link = link;
            if (bus->retention.observe) {
                bus->retention.observe(change, false);
            }
            // It is not locked itself, or we could be in the way of its own callback.
            if (*link) {
                return IRQBUS_OK;
            }
        }
        if (!home) {
            if (!irqbus_try_lock(&subscriber->lock)) {
                irqbus_end_change(change);
                return IRQBUS_BUSY;
            }
            change->own_lock = &subscriber->lock;
            IRQBUS_ACQUIRE(home, subscriber->bus); // the bus that it has left is done with it
            if (!home) {
                return IRQBUS_OK;
            }
        }
        // It has moved meanwhile, or its bus was set up anew.
        irqbus_end_change(change);
    }
}

// Each word is stored once, so that a topic which stays wanted never looks unwanted.
IRQBUS_INLINE void note_wanted(irqbus *bus)
{
    for (size_t i = 0; i < IRQBUS_TOPIC_WORDS; i++) {
        unsigned wanted = 0;
        for (const irqbus_subscriber *each = bus->subscribers; each; each = each->next) {
            wanted |= each->topics.words[i];
        }
        IRQBUS_STORE(bus->wanted.words[i], wanted);
    }
}

void irqbus_end_change(irqbus_change *change)
{
    irqbus_subscriber *subscriber = change->subscriber;
    irqbus *bus = change->bus;
    if (bus) {
        note_wanted(bus);
        if (bus->retention.observe) {
            bus->retention.observe(change, true);
        }
    }
    // Either store ends our use of the subscriber, which may then be freed.
    if (change->own_lock) {
        irqbus_unlock(change->own_lock);
    } else if (bus && *change->link != subscriber && IRQBUS_LOAD(subscriber->bus) == bus) {
        IRQBUS_RELEASE(subscriber->bus, NULL);
    }

    bool must_wake = false;
    if (change->permit) {
        IRQBUS_RELEASE(bus->call.open_to, change->permit);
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
}
