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

// A task first waits for its turn. It then keeps other tasks off until the end, so that it is not
// preempted with the bus in its hands: a copier in a handler cannot lend it a priority.
IRQBUS_INLINE void hold_off_tasks(irqbus_change *change)
{
#if IRQBUS_HAS_TASKS
    change->turn = irqbus_take_turn(change->bus);
    irqbus_port_lock_scheduler();
#else
    (void)change;
    IRQBUS_TASK_LOCK();
#endif
}

IRQBUS_INLINE void let_tasks_in(const irqbus_change *change)
{
#if IRQBUS_HAS_TASKS
    irqbus_port_unlock_scheduler();
    irqbus_end_turn(change->turn);
#else
    (void)change;
    IRQBUS_TASK_UNLOCK();
#endif
}

// With other tasks let in, as a callback may block; unless it always runs in an interrupt.
IRQBUS_INLINE void give_owed_values(irqbus *bus)
{
#if IRQBUS_HAS_TASKS
    const bool may_block = !bus->os.is_in_interrupt;
    if (may_block) {
        irqbus_port_unlock_scheduler();
    }
    (void)bus->retention.catch_up(bus, false);
    if (may_block) {
        irqbus_port_lock_scheduler();
    }
#else
    IRQBUS_TASK_UNLOCK();
    (void)bus->retention.catch_up(bus, false);
    IRQBUS_TASK_LOCK();
#endif
}

IRQBUS_INLINE bool may_change(const irqbus_subscriber *subscriber)
{
#if IRQBUS_HAS_TASKS
    if (!irqbus_port_may_wake()) {
        return false; // a retained value would have to wake its reader
    }
#endif
    return subscriber && subscriber->config;
}

IRQBUS_INLINE irqbus_subscriber **find_link(irqbus *bus, const irqbus_subscriber *subscriber)
{
    irqbus_subscriber **link = &bus->subscribers;
    while (*link && *link != subscriber) {
        link = &(*link)->next;
    }
    return link;
}

irqbus_status irqbus_begin_change(irqbus_change *change, irqbus_subscriber *subscriber,
                                  irqbus *target)
{
    if (!may_change(subscriber)) {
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
        hold_off_tasks(change);
        if (bus) {
            if (!irqbus_try_lock(&bus->lock) && (change->permit = take_permit(bus)) == 0) {
                let_tasks_in(change);
                return IRQBUS_BUSY;
            }
            irqbus_subscriber **link = find_link(bus, subscriber);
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
        IRQBUS_ASSUME(bus != NULL);
        IRQBUS_RELEASE(bus->call.open_to, change->permit);
    } else if (bus) {
        if (bus->retention.catch_up) {
            give_owed_values(bus);
        }
        must_wake = irqbus_unlock_bus(bus, IRQBUS_EXIT_UNFINISHED); // back-pressure may have lifted
    }
    let_tasks_in(change);
    if (must_wake) {
        irqbus_wake_copier(bus);
    }
}
