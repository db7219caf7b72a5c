#include <irqbus/detail/change.h>

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
_Thread_local irqbus *volatile irqbus_open_door;
#endif

// Returns the state that the bus was in. Unless that is IRQBUS_LOCKED, the bus is now ours.
IRQBUS_INLINE unsigned enter(irqbus *bus)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    if (irqbus_open_door == bus) {
        irqbus_open_door = NULL;
        IRQBUS_BARRIER();
        return IRQBUS_DOOR_OPEN;
    }
#endif
    unsigned was;
    IRQBUS_SWAP(was, bus->lock, IRQBUS_LOCKED);
    return was;
}

IRQBUS_INLINE void reopen_door(irqbus *bus)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    IRQBUS_BARRIER();
    irqbus_open_door = bus;
#else
    IRQBUS_RELEASE(bus->lock, IRQBUS_DOOR_OPEN);
#endif
}

irqbus_status irqbus_change(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic,
                            irqbus_change_step *step)
{
    if (!subscriber || !subscriber->shape || topic >= IRQBUS_TOPICS) {
        return IRQBUS_INVALID;
    }
    irqbus_status status = IRQBUS_BUSY;
    unsigned was = IRQBUS_LOCKED;
    // Throughout, for a change that came through the door must end before the callback resumes.
    IRQBUS_TASK_LOCK();
    if (irqbus_try_lock(&subscriber->lock)) {
        if (!bus) {
            bus = IRQBUS_LOAD(subscriber->bus);
        }
        if (bus) {
            was = enter(bus);
        }
        if (was != IRQBUS_LOCKED && bus->change_and_replay) {
            status = bus->change_and_replay(bus, subscriber, topic, step); // unlocks the subscriber
        } else {
            if (was != IRQBUS_LOCKED || !bus) {
                status = step(bus, subscriber, topic);
            }
            irqbus_unlock(&subscriber->lock);
        }
    }
    if (was == IRQBUS_DOOR_OPEN) {
        reopen_door(bus);
    }
    IRQBUS_TASK_UNLOCK();
    if (was == IRQBUS_UNLOCKED) {
        irqbus_unlock_bus(bus, IRQBUS_EXIT_UNFINISHED); // back-pressure may have lifted
    }
    return status;
}
