// The copier's side of a plain ring: IRQBUS_DROP_NEWEST and IRQBUS_LOSSLESS.
#include <irqbus/detail/delivery.h>

IRQBUS_INLINE void put(irqbus_subscriber *subscriber, irqbus_slot *slot, irqbus_envelope *envelope,
                       unsigned tag, bool special)
{
    const irqbus_shape *shape = subscriber->shape;
    // `write` moves before the tag is set, so that the reader can never pass it.
    IRQBUS_STORE(subscriber->write, slot->as.link);
    tag = irqbus_fill_slot(subscriber, slot, envelope, tag, special);
    IRQBUS_RELEASE(slot->tag, tag);
    IRQBUS_IF_STATS(irqbus_note_delivered(subscriber));
    subscriber->gate = special ? 0 : shape->gate;
    irqbus_wake_reader(shape);
}

static bool deliver_or_lose(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag)
{
    irqbus_slot *slot = IRQBUS_LOAD(subscriber->write);
    if (irqbus_fits(subscriber->shape, tag) && !irqbus_slot_is_used(slot)) {
        put(subscriber, slot, envelope, tag, false);
    } else {
        irqbus_lose(subscriber);
    }
    return true;
}

const irqbus_kind irqbus_kind_newest = {.deliver = deliver_or_lose};

// The copier sets bus->current and then looks for room; the reader makes room and then looks at
// bus->current. So either the copier goes on, or it is woken.
static bool deliver_or_wait(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag)
{
    if (!irqbus_fits(subscriber->shape, tag)) {
        irqbus_lose(subscriber);
        return true;
    }
    irqbus_slot *slot = IRQBUS_LOAD(subscriber->write);
    if (irqbus_slot_is_used(slot)) {
        IRQBUS_FENCE();
        if (irqbus_slot_is_used(slot)) {
            return false;
        }
    }
    // The inline paths wake nobody, so they serve only a bus that is polled.
    put(subscriber, slot, envelope, tag, IRQBUS_LOAD(subscriber->bus)->wake != NULL);
    return true;
}

static void lift_back_pressure(irqbus_subscriber *subscriber)
{
    irqbus *bus;
    IRQBUS_FENCE();
    IRQBUS_ACQUIRE(bus, subscriber->bus);
    if (bus && IRQBUS_LOAD(bus->current)) {
        irqbus_wake_copier(bus);
    }
}

// Messages left from a polled bus would be read inline, and a copier that waits for them would
// never be woken.
static bool admit(const irqbus *bus, irqbus_subscriber *subscriber)
{
    const irqbus_shape *shape = subscriber->shape;
    for (size_t i = 0; bus->wake && i < shape->slots; i++) {
        unsigned tag = IRQBUS_LOAD(irqbus_slot_at(shape, i)->tag);
        if (tag != 0 && !(tag & IRQBUS_SPECIAL)) {
            return false;
        }
    }
    subscriber->gate = bus->wake || subscriber->gap != 0 ? 0 : shape->gate;
    return true;
}

const irqbus_kind irqbus_kind_lossless = {
    .deliver = deliver_or_wait,
    .admit = admit,
    .receive = irqbus_receive_any,
    .consumed = lift_back_pressure,
};
