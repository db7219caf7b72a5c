// Releasing the bus's lock, and waking the copier.
#ifndef IRQBUS_DETAIL_WAKE_H
#define IRQBUS_DETAIL_WAKE_H

#include <irqbus/detail/objects.h>

IRQBUS_BEGIN_C

// Whether the input queue would give a message: IRQBUS_OK, IRQBUS_EMPTY or IRQBUS_STALLED.
irqbus_status irqbus_input_readiness(const irqbus *bus);

// irqbus_unlock_bus() for a bus with a hook.
bool irqbus_unlock_for_wake(irqbus *bus, irqbus_exit why);

// Returns whether the caller must now call irqbus_wake_copier().
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_unlock_bus(irqbus *bus, irqbus_exit why)
{
    if (IRQBUS_OS != 0) {
        return irqbus_unlock_for_wake(bus, why); // the bus may be started at any time
    }
    if (bus->unlock_for_wake) {
        return bus->unlock_for_wake(bus, why);
    }
    if (why != IRQBUS_EXIT_TURNED_AWAY) {
        irqbus_unlock(&bus->lock);
    }
    return false;
}

IRQBUS_INLINE void irqbus_wake_copier(irqbus *bus)
{
#if IRQBUS_OS
    IRQBUS_FENCE(); // a service that starts meanwhile is seen here, or its first run sees our work
    irqbus_service *service = IRQBUS_LOAD(bus->os.wake);
    if (IRQBUS_LIKELY(service)) {
        service(bus);
    }
#endif
    if (bus->wake) {
        bus->wake(bus->context);
    }
}

IRQBUS_INLINE void irqbus_unlock_and_wake(irqbus *bus, irqbus_exit why)
{
    if (irqbus_unlock_bus(bus, why)) {
        irqbus_wake_copier(bus);
    }
}

IRQBUS_END_C

#endif
