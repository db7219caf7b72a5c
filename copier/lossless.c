// IRQBUS_LOSSLESS. irqbus_end_read() is the other half of the handshake.
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/wake.h>

static void wake_its_copier(irqbus_subscriber *subscriber)
{
    // The message may since have gone on without this subscriber.
    irqbus *bus;
    IRQBUS_ACQUIRE(bus, subscriber->bus);
    if (bus && IRQBUS_LOAD(bus->progress.message)) {
        irqbus_wake_copier(bus);
    }
}

irqbus_subscriber *irqbus_wait_for_room(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    if (irqbus_overflows(subscriber, envelope)) {
        irqbus *bus = IRQBUS_LOAD(subscriber->bus);
        irqbus_pause(bus, envelope, subscriber);
        subscriber->capacity = 0;                            // so that the next put clears `resume`
        IRQBUS_RELEASE(subscriber->resume, wake_its_copier); // after the message that it looks for
        IRQBUS_FENCE();
        if (irqbus_overflows(subscriber, envelope)) {
            return irqbus_stop(bus);
        }
    }
    return irqbus_drop_newest(subscriber, envelope);
}
