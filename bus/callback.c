// Subscribers that are a function.
#include <irqbus/detail/change.h>
#include <irqbus/detail/delivery.h>

// Nothing touches the subscriber after the call, for the callback may have unregistered and freed
// it.
static bool call(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag)
{
    const irqbus_shape *shape = subscriber->shape;
    irqbus *bus = IRQBUS_LOAD(subscriber->bus);
    irqbus_view view = irqbus_envelope_view(envelope, tag);
    irqbus_info info;
    irqbus_describe(&info, tag, view.size, 0);
    IRQBUS_IF_STATS(irqbus_increment(&subscriber->delivered));
    irqbus_callback *callback = shape->callback;
    void *context = shape->context;

#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    irqbus *outer = irqbus_open_door;
    irqbus_open_door = bus;
    callback(context, view.payload, &info);
    irqbus_open_door = outer;
#else
    IRQBUS_RELEASE(bus->lock, IRQBUS_DOOR_OPEN);
    callback(context, view.payload, &info);
    IRQBUS_STORE(bus->lock, IRQBUS_LOCKED);
    IRQBUS_BARRIER();
#endif
    return true;
}

const irqbus_kind irqbus_kind_callback = {.deliver = call};
