// Hands one message to every subscriber that wants it.
#ifndef IRQBUS_DETAIL_FAN_OUT_H
#define IRQBUS_DETAIL_FAN_OUT_H

#include <irqbus/detail/put.h>

// Delivers an envelope that holds its payload, as irqbus_methods::deliver does the others.
bool irqbus_deliver_copy(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope);

bool irqbus_conclude_pause(irqbus *bus);

// For a callback or for back-pressure. The fan-out's place is then kept in the bus, where a change
// of subscriptions can correct it.
IRQBUS_INLINE void irqbus_pause(irqbus *bus, irqbus_envelope *envelope, irqbus_subscriber *cursor)
{
    bus->progress.cursor = cursor;
    bus->progress.conclude = irqbus_conclude_pause;
    IRQBUS_STORE(bus->progress.message, envelope);
}

// What a full handler returns to end the copier's run during a pause.
IRQBUS_INLINE irqbus_subscriber *irqbus_stop(irqbus *bus)
{
    bus->must_wait = true;
    return NULL;
}

// Where the bytes for each slot come from. It is a constant at each call, and only that code
// remains.
typedef enum irqbus_source {
    IRQBUS_FROM_PUBLISHER,
    IRQBUS_FROM_OWNER,
    IRQBUS_BY_REFERENCE,
} irqbus_source;

// Goes from `subscriber` to the end of the list, or to one that the message must wait for. `from`
// is just behind the envelope, where a publisher's payload is, and `end` is the end of that
// payload.
IRQBUS_INLINE void irqbus_fan_out(irqbus_subscriber *subscriber, unsigned tag, unsigned char *from,
                                  const unsigned char *end, irqbus_source source)
{
    irqbus_message *message = irqbus_offset(from - IRQBUS_ENVELOPE_SIZE, 0);
    const irqbus_topic topic = irqbus_tag_topic(tag);
    do {
        // NOLINTNEXTLINE(bugprone-branch-clone): the mark is looked at only off the common path
        if (IRQBUS_UNLIKELY(!irqbus_topic_in(&subscriber->topics, topic))) {
            subscriber = subscriber->next;
        } else if (IRQBUS_LIKELY(irqbus_has_capacity(subscriber) &&
                                 (source == IRQBUS_BY_REFERENCE || irqbus_fits(subscriber, tag)))) {
            void *payload = irqbus_take_slot(subscriber, &message->envelope, tag);
            if (source == IRQBUS_FROM_PUBLISHER) {
                irqbus_copy_blocks(payload, from, end);
            } else {
                irqbus_fill_from_message(payload, message, source == IRQBUS_BY_REFERENCE);
            }
            irqbus_hand_over(subscriber);
            subscriber = subscriber->next;
        } else if (subscriber->mark) {
            subscriber = subscriber->next;
        } else {
            subscriber = subscriber->config->when_full(subscriber, &message->envelope);
        }
    } while (subscriber);
}

// After a fan-out. False if the message has to wait part way.
IRQBUS_INLINE bool irqbus_is_delivered(irqbus *bus)
{
    return IRQBUS_LIKELY(!IRQBUS_LOAD(bus->progress.message)) || bus->progress.conclude(bus);
}

#endif
