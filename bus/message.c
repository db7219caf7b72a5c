#include <irqbus/detail/publisher.h>
#include <irqbus/message.h>

static void settle(irqbus_message *message, unsigned amount)
{
    if (irqbus_tally_add(&message->finished, amount)) {
        // Read first: once the message is free, its owner may reuse the memory.
        irqbus_hook *done = message->done;
        void *context = message->context;
        IRQBUS_RELEASE(message->envelope.tag, 0);
        if (done) {
            done(context);
        }
    }
}

static unsigned fill_with_copy(void *slot_payload, irqbus_message *message)
{
    irqbus_copy(slot_payload, message->data, message->size);
    return IRQBUS_LOAD(message->envelope.tag) & ~IRQBUS_SPECIAL;
}

static unsigned fill_with_reference(void *slot_payload, irqbus_message *message)
{
    message->readers++;
    *(irqbus_reference *)slot_payload = message;
    return IRQBUS_LOAD(message->envelope.tag);
}

static const irqbus_message_kind copied = {fill_with_copy, settle, NULL};
static const irqbus_message_kind referenced = {fill_with_reference, settle, irqbus_receive_any};

// The lock makes test and set one step: an interrupt between them would leave the message in
// flight.
IRQBUS_INLINE bool claim(irqbus_message *message, unsigned tag)
{
    if (!irqbus_try_lock(&message->lock)) {
        return false;
    }
    unsigned in_flight;
    IRQBUS_ACQUIRE(in_flight, message->envelope.tag);
    if (!in_flight) {
        IRQBUS_STORE(message->envelope.tag, tag);
    }
    irqbus_unlock(&message->lock);
    return !in_flight;
}

IRQBUS_INLINE irqbus_status post(irqbus *bus, irqbus_message *message, irqbus_topic topic,
                                 const void *data, size_t size, bool by_reference)
{
    if (!bus || !bus->layout || !message || !irqbus_is_publishable(topic, data, size)) {
        return IRQBUS_INVALID;
    }
    if (!by_reference && size > IRQBUS_MAX_PAYLOAD) {
        return IRQBUS_TOO_BIG;
    }
    if (!claim(message, IRQBUS_SPECIAL | (by_reference ? topic : irqbus_tag(topic, size)))) {
        return IRQBUS_BUSY;
    }
    message->data = data ? data : message; // to irqbus_peek(), null means that there is no message
    message->size = size;
    message->readers = 0;
    message->kind = by_reference ? &referenced : &copied;
    if (!irqbus_input_push(bus, &message->envelope)) {
        IRQBUS_RELEASE(message->envelope.tag, 0);
        return IRQBUS_TOO_DEEP;
    }
    irqbus_wake_copier(bus);
    return IRQBUS_OK;
}

irqbus_status irqbus_post(irqbus *bus, irqbus_message *message, irqbus_topic topic,
                          const void *data, size_t size)
{
    return post(bus, message, topic, data, size, false);
}

irqbus_status irqbus_post_reference(irqbus *bus, irqbus_message *message, irqbus_topic topic,
                                    const void *data, size_t size)
{
    return post(bus, message, topic, data, size, true);
}

bool irqbus_message_is_free(const irqbus_message *message)
{
    if (!message) {
        return false;
    }
    unsigned tag;
    IRQBUS_ACQUIRE(tag, message->envelope.tag);
    return tag == 0;
}
