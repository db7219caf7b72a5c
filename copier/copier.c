#include <irqbus/copier.h>
#include <irqbus/detail/delivery.h>

// From this size on, the unrolled loop of irqbus_copy() repays the call.
#define LONG_PAYLOAD (12 * IRQBUS_BLOCK)

IRQBUS_INLINE void copy_payload(irqbus_word *to, const irqbus_word *from, int size, bool is_long)
{
    if (is_long) {
        irqbus_copy(to, from, (size_t)size);
        return;
    }
    // Every slot has room for one block, so an empty payload needs no test.
    do {
        irqbus_copy_block(&to, &from);
    } while ((size -= (int)IRQBUS_BLOCK) > 0);
}

// The inline path. Serves subscribers from `subscriber` on, and returns the first that wants the
// message but needs more than a copy into a free slot, or null at the end of the list.
IRQBUS_INLINE irqbus_subscriber *copy_to_plain(irqbus_subscriber *subscriber, unsigned tag,
                                               irqbus_envelope *envelope, int size, bool is_long)
{
    const size_t word = irqbus_topic_word(irqbus_tag_topic(tag));
    const unsigned bit = irqbus_topic_bit(irqbus_tag_topic(tag));
    do {
        if (IRQBUS_LIKELY(subscriber->topics.words[word] & bit)) {
            if (IRQBUS_UNLIKELY(tag >= subscriber->gate)) {
                break;
            }
            irqbus_slot *slot = IRQBUS_LOAD(subscriber->write);
            irqbus_header header = irqbus_read_header(slot, 0, 0);
            if (IRQBUS_UNLIKELY(header.tag != 0)) {
                break;
            }
            // `write` moves before the tag is set, so that the reader can never pass it.
            IRQBUS_STORE(subscriber->write, header.link);
            copy_payload(header.payload, irqbus_offset(envelope, IRQBUS_ENVELOPE_SIZE), size,
                         is_long);
            IRQBUS_RELEASE(slot->tag, tag);
            IRQBUS_IF_STATS(irqbus_note_delivered(subscriber));
        }
        subscriber = subscriber->next;
    } while (subscriber);
    return subscriber;
}

#ifdef __OPTIMIZE_SIZE__
#define APART
#else
// Short and long payloads get loops of their own. Each stays a function, small enough for the eight
// registers of a Cortex-M0.
#define APART IRQBUS_NOINLINE

static APART irqbus_subscriber *copy_one_block(irqbus_subscriber *subscriber, unsigned tag,
                                               irqbus_envelope *envelope)
{
    return copy_to_plain(subscriber, tag, envelope, (int)IRQBUS_BLOCK, false);
}

static APART irqbus_subscriber *copy_two_blocks(irqbus_subscriber *subscriber, unsigned tag,
                                                irqbus_envelope *envelope)
{
    return copy_to_plain(subscriber, tag, envelope, 2 * (int)IRQBUS_BLOCK, false);
}

static APART irqbus_subscriber *copy_long(irqbus_subscriber *subscriber, unsigned tag,
                                          irqbus_envelope *envelope)
{
    return copy_to_plain(subscriber, tag, envelope, (int)irqbus_tag_size_field(tag) - 1, true);
}
#endif

// Serves subscribers of any kind from `subscriber` on. False if the message has to wait for one.
static APART bool deliver_to_any(irqbus *bus, irqbus_subscriber *subscriber,
                                 irqbus_envelope *envelope)
{
    unsigned tag = IRQBUS_LOAD(envelope->tag);
    int size = (int)(tag >> IRQBUS_TOPIC_BITS) - 1; // nonsense for a special tag: no gate passes it
#ifndef __OPTIMIZE_SIZE__
    if (size >= (int)LONG_PAYLOAD && !(tag & IRQBUS_SPECIAL) && subscriber) {
        subscriber = copy_long(subscriber, tag, envelope);
    }
#endif
    // The place in the list is kept in the bus, where a change from a callback can correct it.
    IRQBUS_STORE(bus->current, envelope);
    while (subscriber &&
           (subscriber = copy_to_plain(subscriber, tag, envelope, size, false)) != NULL) {
        bus->cursor = subscriber->next;
        if (!subscriber->shape->kind->deliver(subscriber, envelope, tag)) {
            bus->cursor = subscriber;
            return false;
        }
        subscriber = bus->cursor;
    }
    IRQBUS_STORE(bus->current, NULL);
    if (tag & IRQBUS_SPECIAL) {
        irqbus_message *message = (irqbus_message *)envelope;
        message->kind->settle(message, 0U - message->readers);
    } else {
        IRQBUS_RELEASE(envelope->tag, 0);
    }
    return true;
}

#if IRQBUS_STATS
static void note_if_unwanted(irqbus *bus, irqbus_topic topic)
{
    const irqbus_subscriber *subscriber = bus->subscribers;
    while (subscriber && !irqbus_topic_in(&subscriber->topics, topic)) {
        subscriber = subscriber->next;
    }
    if (!subscriber) {
        irqbus_increment(&bus->unwanted);
    }
}
#endif

// False if no message is ready, or if it has to wait.
IRQBUS_INLINE bool handle_one(irqbus *bus)
{
    irqbus_envelope *envelope = IRQBUS_LOAD(bus->current);
    irqbus_subscriber *subscriber;
    if (IRQBUS_UNLIKELY(envelope)) {
        subscriber = bus->cursor;
    } else {
        envelope = irqbus_input_take(bus);
        if (!envelope) {
            return false;
        }
        subscriber = bus->subscribers;
        IRQBUS_IF_STATS(note_if_unwanted(bus, irqbus_tag_topic(IRQBUS_LOAD(envelope->tag))));
#ifndef __OPTIMIZE_SIZE__
        unsigned tag = IRQBUS_LOAD(envelope->tag);
        unsigned size_field = tag >> IRQBUS_TOPIC_BITS;
        if (IRQBUS_LIKELY(size_field <= 2 * IRQBUS_BLOCK + 1 && subscriber)) {
            subscriber = IRQBUS_LIKELY(size_field > IRQBUS_BLOCK + 1)
                             ? copy_two_blocks(subscriber, tag, envelope)
                             : copy_one_block(subscriber, tag, envelope);
            if (IRQBUS_LIKELY(!subscriber)) {
                IRQBUS_RELEASE(envelope->tag, 0);
                return true;
            }
        }
#endif
    }
    return deliver_to_any(bus, subscriber, envelope);
}

size_t irqbus_copier_run(irqbus *bus, size_t budget)
{
    if (!bus) {
        return 0;
    }
    size_t handled = 0;
    irqbus_exit why = IRQBUS_EXIT_TURNED_AWAY;
    if (IRQBUS_LIKELY(irqbus_try_lock(&bus->lock))) {
        while (handled != budget && handle_one(bus)) {
            handled++;
        }
        why = handled == budget ? IRQBUS_EXIT_UNFINISHED : IRQBUS_EXIT_IDLE;
    }
    irqbus_unlock_bus(bus, why);
    return handled;
}
