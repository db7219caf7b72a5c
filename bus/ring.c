// The copier's side of a plain ring: IRQBUS_DROP_NEWEST and IRQBUS_LOSSLESS.
#include <irqbus/detail/delivery.h>

IRQBUS_INLINE bool has_room(const irqbus_subscriber *subscriber)
{
    const irqbus_slot *slot = IRQBUS_LOAD(subscriber->write);
    unsigned tag;
    IRQBUS_ACQUIRE(tag, slot->tag);
    return tag == 0;
}

IRQBUS_INLINE void put(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag,
                       bool special)
{
    irqbus_slot *slot = IRQBUS_LOAD(subscriber->write);
    // `write` moves before the tag is set, so that the reader can never pass it.
    IRQBUS_STORE(subscriber->write, slot->as.link);
    tag = irqbus_fill_slot(subscriber, slot, envelope, tag, special);
    IRQBUS_RELEASE(slot->tag, tag);
    IRQBUS_IF_STATS(irqbus_note_delivered(subscriber));
    subscriber->gate = subscriber->shape->gate;
    irqbus_wake_reader(subscriber->shape);
}

static bool deliver_or_lose(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag)
{
    if (irqbus_fits(subscriber->shape, tag) && has_room(subscriber)) {
        put(subscriber, envelope, tag, false);
    } else {
        irqbus_lose(subscriber);
    }
    return true;
}

const irqbus_kind irqbus_kind_newest = {deliver_or_lose, NULL, NULL, NULL, NULL};

// The copier sets bus->current and then looks for room; the reader makes room and then looks at
// bus->current. So either the copier goes on, or it is woken.
static bool deliver_or_wait(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag)
{
    if (!irqbus_fits(subscriber->shape, tag)) {
        irqbus_lose(subscriber);
        return true;
    }
    IRQBUS_FENCE();
    if (!has_room(subscriber)) {
        return false;
    }
    put(subscriber, envelope, tag, true); // special, or the reader's inline path would wake nobody
    return true;
}

static void lift_back_pressure(irqbus_subscriber *subscriber)
{
    irqbus *bus;
    IRQBUS_FENCE();
    IRQBUS_ACQUIRE(bus, subscriber->bus);
    if (bus && bus->wake && IRQBUS_LOAD(bus->current)) {
        bus->wake(bus->context);
    }
}

const irqbus_kind irqbus_kind_lossless = {deliver_or_wait, irqbus_receive_any, NULL,
                                          lift_back_pressure, NULL};
