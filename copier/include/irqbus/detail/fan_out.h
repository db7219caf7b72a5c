// Hands one message to every subscriber that wants it.
#ifndef IRQBUS_DETAIL_FAN_OUT_H
#define IRQBUS_DETAIL_FAN_OUT_H

#include <irqbus/detail/put.h>

// Where the bytes for each slot come from. It is a constant at each call.
typedef enum irqbus_source {
    IRQBUS_FROM_ENVELOPE, // a publisher's slot, which has whole blocks
    IRQBUS_FROM_OWNER,    // the caller's memory, at any address
    IRQBUS_BY_REFERENCE,
} irqbus_source;

IRQBUS_INLINE void irqbus_fill(void *payload, irqbus_envelope *envelope, size_t size,
                               irqbus_source source)
{
    irqbus_message *message = (irqbus_message *)envelope;
    if (source == IRQBUS_FROM_ENVELOPE) {
        irqbus_copy_blocks(payload, irqbus_envelope_payload(envelope), size);
    } else if (source == IRQBUS_FROM_OWNER) {
        irqbus_copy(payload, message->data, size);
    } else {
        *(irqbus_reference *)payload = message;
        message->readers++;
    }
}

IRQBUS_INLINE void irqbus_end_message(irqbus *bus)
{
    IRQBUS_STORE(bus->progress.message, NULL);
    if (IRQBUS_UNLIKELY(bus->has_skips)) {
        bus->has_skips = false;
        for (irqbus_subscriber *each = bus->subscribers; each; each = each->next) {
            each->skip = false;
        }
    }
}

// Goes from `subscriber` to the end of the list. False if the message has to wait part way.
// `tag` is without its flag.
IRQBUS_INLINE bool irqbus_fan_out(irqbus *bus, irqbus_subscriber *subscriber,
                                  irqbus_envelope *envelope, unsigned tag, irqbus_source source)
{
    const irqbus_topic topic = irqbus_tag_topic(tag);
    const size_t size = source == IRQBUS_BY_REFERENCE ? 0 : irqbus_tag_size(tag);
    while (subscriber) {
        if (IRQBUS_LIKELY(irqbus_topic_in(&subscriber->topics, topic))) {
            irqbus_slot *slot;
            if (IRQBUS_LIKELY(size <= subscriber->max_size &&
                              irqbus_unread(subscriber) < subscriber->capacity)) {
                slot = irqbus_take_slot(subscriber, tag);
            } else {
                // Our place is kept in the bus, where a change from a callback can correct it.
                IRQBUS_STORE(bus->progress.message, envelope);
                bus->progress.cursor = subscriber;
                irqbus_verdict verdict = subscriber->skip
                                             ? IRQBUS_VERDICT_DONE
                                             : irqbus_make_room(bus, subscriber, envelope, size);
                if (verdict == IRQBUS_VERDICT_WAIT) {
                    return false;
                }
                if (verdict == IRQBUS_VERDICT_DONE) {
                    irqbus_subscriber *cursor = bus->progress.cursor;
                    subscriber = cursor == subscriber ? subscriber->next : cursor;
                    continue;
                }
                slot = irqbus_take_slot_after_loss(subscriber, tag);
            }
            irqbus_fill(irqbus_slot_payload(slot), envelope, size, source);
            irqbus_hand_over(subscriber);
        }
        subscriber = subscriber->next;
    }
    irqbus_end_message(bus);
    return true;
}

#endif
