// The copier's side of a reader queue: make room, take a slot, fill it, and hand it over.
#ifndef IRQBUS_DETAIL_PUT_H
#define IRQBUS_DETAIL_PUT_H

#include <irqbus/detail/ring.h>

// Meets the policy if the queue is full. `size` is what the message needs of a slot.
IRQBUS_INLINE irqbus_verdict irqbus_make_room(irqbus *bus, irqbus_subscriber *subscriber,
                                              irqbus_envelope *envelope, size_t size)
{
    const irqbus_config *config = subscriber->config;
    if (size > subscriber->max_size) {
        return irqbus_drop_newest(bus, subscriber, envelope);
    }
    return irqbus_unread(subscriber) < config->depth ? IRQBUS_VERDICT_PUT
                                                     : config->when_full(bus, subscriber, envelope);
}

IRQBUS_INLINE irqbus_slot *irqbus_take_slot(irqbus_subscriber *subscriber, unsigned tag)
{
    irqbus_slot *slot = subscriber->copier.write;
    subscriber->copier.write = slot->as.next;
    slot->tag = tag;
    return slot;
}

// Also reports what was lost before this message, if anything, and ends the pretence of being full.
IRQBUS_INLINE irqbus_slot *irqbus_take_slot_after_loss(irqbus_subscriber *subscriber, unsigned tag)
{
    irqbus_slot *slot = irqbus_take_slot(subscriber, tag);
    if (subscriber->copier.gap != 0) {
        slot->tag = tag | IRQBUS_TAG_AFTER_LOSS;
        slot->as.lost = subscriber->copier.gap;
        subscriber->copier.gap = 0;
    }
    subscriber->capacity = subscriber->config->depth;
    IRQBUS_STORE(subscriber->holds_up_copier, 0);
    return slot;
}

IRQBUS_INLINE void irqbus_wake_reader(const irqbus_subscriber *subscriber)
{
    if (subscriber->wake) {
        subscriber->wake(subscriber->config->context);
    }
}

IRQBUS_INLINE void irqbus_hand_over(irqbus_subscriber *subscriber)
{
    irqbus_copier_side *copier = &subscriber->copier;
#if IRQBUS_STATS
    // Counted first: a reader above the copier may take the message at once.
    const unsigned unread = irqbus_unread(subscriber) + 1;
    irqbus_increment(&copier->delivered);
    if (unread > IRQBUS_LOAD(copier->high_water)) {
        IRQBUS_STORE(copier->high_water, unread);
    }
#endif
    IRQBUS_RELEASE(copier->written, IRQBUS_LOAD(copier->written) + 1); // after the payload
    irqbus_wake_reader(subscriber);
}

#endif
