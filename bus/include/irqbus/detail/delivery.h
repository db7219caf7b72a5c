// The steps that the kinds of subscriber share on the copier's side, under the bus's lock.
#ifndef IRQBUS_DETAIL_DELIVERY_H
#define IRQBUS_DETAIL_DELIVERY_H

#include <irqbus/detail/ring.h>

#if IRQBUS_STATS
void irqbus_note_delivered(irqbus_subscriber *subscriber);
void irqbus_note_taken_back(irqbus_subscriber *subscriber); // a queued message is lost after all
#endif

IRQBUS_INLINE bool irqbus_fits(const irqbus_shape *shape, unsigned tag)
{
    return irqbus_tag_size_field(tag) <= shape->max_size + 1;
}

// The gate shuts, so that the next delivery takes the path that reports the gap.
IRQBUS_INLINE void irqbus_lose(irqbus_subscriber *subscriber)
{
    subscriber->gate = 0;
    subscriber->gap++;
    irqbus_increment(&subscriber->lost);
}

// Fills a free slot, all but its tag, and returns the tag that will hand it over.
IRQBUS_INLINE unsigned irqbus_fill_slot(irqbus_subscriber *subscriber, irqbus_slot *slot,
                                        irqbus_envelope *envelope, unsigned tag, bool special)
{
    if (tag & IRQBUS_SPECIAL) {
        irqbus_message *message = (irqbus_message *)envelope;
        tag = message->kind->fill(irqbus_slot_payload(slot), message);
    } else {
        irqbus_copy(irqbus_slot_payload(slot), irqbus_offset(envelope, IRQBUS_ENVELOPE_SIZE),
                    irqbus_tag_size_field(tag) - 1);
    }
    if (special || (tag & IRQBUS_SPECIAL) || subscriber->gap != 0) {
        slot->as.lost = subscriber->gap;
        subscriber->gap = 0;
        tag |= IRQBUS_SPECIAL;
    }
    return tag;
}

IRQBUS_INLINE void irqbus_wake_reader(const irqbus_shape *shape)
{
    if (shape->wake) {
        shape->wake(shape->context);
    }
}

#endif
