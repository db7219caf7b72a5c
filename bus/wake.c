#include <irqbus/detail/wake.h>

irqbus_status irqbus_input_readiness(const irqbus *bus)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    if (bus->sorter.sorted) {
        return IRQBUS_OK;
    }
    if (IRQBUS_LOAD(bus->sorter.nesting) != 0) {
        return IRQBUS_STALLED;
    }
#endif
    return irqbus_queue_status(&bus->queue);
}

// A copier that is turned away sets `missed` and then looks at the lock; the holder unlocks and
// then looks at `missed`. So at least one of the two calls the hook.
bool irqbus_unlock_for_wake(irqbus *bus, irqbus_exit why)
{
    bool has_work;
    if (why == IRQBUS_EXIT_TURNED_AWAY) {
        irqbus_signal(&bus->missed, 1);
        IRQBUS_FENCE();
        irqbus_flag is_locked;
        IRQBUS_ACQUIRE(is_locked, bus->lock); // so that the next run finds it free, too
        has_work = !is_locked;
    } else {
        has_work = why == IRQBUS_EXIT_UNFINISHED &&
                   (IRQBUS_LOAD(bus->progress.message) || bus->retention.catch_up ||
                    irqbus_input_readiness(bus) == IRQBUS_OK);
        irqbus_unlock(&bus->lock);
        IRQBUS_FENCE();
        has_work |= IRQBUS_LOAD(bus->missed) != 0;
    }
    if (has_work) {
        irqbus_signal(&bus->missed, 0);
    }
    return has_work;
}
