#include <irqbus/core.h>

const char irqbus_layout = 0;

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

// A copier that is turned away leaves word and then looks at the lock; the holder unlocks and then
// looks for that word. So at least one of the two calls the hook.
void irqbus_unlock_and_wake(irqbus *bus, irqbus_exit why)
{
    bool has_work;
    if (why == IRQBUS_EXIT_TURNED_AWAY) {
        IRQBUS_STORE(bus->missed, 1);
        IRQBUS_FENCE();
        has_work = !IRQBUS_LOAD(bus->lock);
    } else {
        has_work = why == IRQBUS_EXIT_UNFINISHED &&
                   (IRQBUS_LOAD(bus->current) || irqbus_input_readiness(bus) == IRQBUS_OK);
        irqbus_unlock(&bus->lock);
        IRQBUS_FENCE();
        has_work |= IRQBUS_LOAD(bus->missed) != 0;
    }
    if (has_work) {
        IRQBUS_STORE(bus->missed, 0);
        irqbus_wake_copier(bus);
    }
}
