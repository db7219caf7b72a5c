// The copier's side of a reader queue: take a slot, fill it, and hand it over.
#ifndef IRQBUS_DETAIL_PUT_H
#define IRQBUS_DETAIL_PUT_H

#include <irqbus/detail/ring.h>

// The tag that a message gets in a slot.
IRQBUS_INLINE unsigned irqbus_slot_tag(const irqbus_envelope *envelope)
{
    return irqbus_tag_without_flag(IRQBUS_LOAD(envelope->tag));
}

IRQBUS_INLINE bool irqbus_fits(const irqbus_subscriber *subscriber, unsigned slot_tag)
{
    return slot_tag < subscriber->limit;
}

// Whether the queue looks as if it had room.
IRQBUS_INLINE bool irqbus_has_capacity(irqbus_subscriber *subscriber)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    irqbus_copier_side *copier = &subscriber->copier;
    const unsigned written = IRQBUS_LOAD(copier->written);
    if (written - copier->consumed_seen >= subscriber->capacity) {
        copier->consumed_seen = written - irqbus_unread(subscriber);
    }
    return written - copier->consumed_seen < subscriber->capacity;
#else
    return irqbus_unread(subscriber) < subscriber->capacity;
#endif
}

IRQBUS_INLINE bool irqbus_has_room(irqbus_subscriber *subscriber, unsigned slot_tag)
{
    const irqbus_config *config = subscriber->config;
    return IRQBUS_UNLIKELY(config->packing) ? config->packing->reserve(subscriber, slot_tag)
                                            : irqbus_unread(subscriber) < config->depth;
}

// Whether the policy has to decide: the message would fit, but there is no room.
IRQBUS_INLINE bool irqbus_overflows(irqbus_subscriber *subscriber, const irqbus_envelope *envelope)
{
    const unsigned tag = irqbus_slot_tag(envelope);
    return irqbus_fits(subscriber, tag) && !irqbus_has_room(subscriber, tag);
}

// Gives the next slot its header, and returns where the payload goes.
IRQBUS_INLINE void *irqbus_take_slot(irqbus_subscriber *subscriber, const irqbus_envelope *envelope,
                                     unsigned tag)
{
    irqbus_slot *slot = subscriber->copier.write;
#if IRQBUS_THUMB
    if (IRQBUS_SLOT_SIZE == 2 * sizeof(irqbus_word)) {
        irqbus_word *word = (irqbus_word *)slot;
        subscriber->copier.write = irqbus_thumb_load_and_store(&word, tag);
        return word;
    }
#endif
    subscriber->copier.write = slot->as.next;
    slot->tag = tag;
    IRQBUS_COPY_ORIGIN(slot, envelope);
    return irqbus_slot_payload(slot);
}

// A slot gets the bytes of a posted message, or a reference to it.
IRQBUS_INLINE void irqbus_fill_from_message(void *payload, irqbus_message *message,
                                            bool by_reference)
{
    if (by_reference) {
        *(irqbus_reference *)payload = message;
        message->readers++;
    } else {
        irqbus_copy(payload, message->data, message->size);
    }
}

IRQBUS_INLINE void irqbus_wake_reader(irqbus_subscriber *subscriber)
{
#if IRQBUS_OS
    IRQBUS_FENCE(); // a reader names itself and then looks at `written`
    if (IRQBUS_LOAD(subscriber->sleeper.waiter)) {
        irqbus_wake_sleeper(&subscriber->sleeper);
    }
#endif
    if (subscriber->wake) {
        subscriber->wake(subscriber->context);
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

// The three steps for a full handler, once there is room. The message also reports what was lost
// before it, and the queue stops looking full.
IRQBUS_INLINE void irqbus_put(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    const unsigned tag = irqbus_slot_tag(envelope);
    irqbus_slot *slot = subscriber->copier.write;
    void *payload = irqbus_take_slot(subscriber, envelope, tag);
    if (subscriber->capacity == 0) {
        irqbus_slot_add_lost(slot, subscriber->copier.gap);
        subscriber->copier.gap = 0;
        IRQBUS_STORE(subscriber->resume, NULL);
        subscriber->capacity = subscriber->config->depth;
    }

    if (IRQBUS_LOAD(envelope->tag) & IRQBUS_TAG_POSTED) {
        ((irqbus_message *)envelope)->methods->fill(payload, (irqbus_message *)envelope);
    } else {
        const unsigned char *from = irqbus_envelope_payload(envelope);
        irqbus_copy_blocks(payload, from, from + irqbus_tag_size(tag));
    }
    irqbus_hand_over(subscriber);
}

#endif
