// Posting memory that the caller owns, and giving it back.
#include <irqbus/detail/release.h>
#include <irqbus/detail/send.h>
#include <irqbus/message.h>

void irqbus_return_messages(irqbus_node *list)
{
    irqbus_node *oldest = NULL;
    while (list) {
        irqbus_node *node = list;
        list = node->next;
        node->next = oldest;
        oldest = node;
    }
    while (oldest) {
        irqbus_node *node = oldest;
        oldest = node->next;
        node->next = NULL;
        irqbus_return_message((irqbus_message *)node);
    }
}

IRQBUS_INLINE bool is_free(const irqbus_message *message)
{
    unsigned tag;
    IRQBUS_ACQUIRE(tag, message->envelope.tag); // the last reader has finished with the payload
    return tag == 0;
}

// The lock makes test and set one step. Its holder may have turned another post away just as the
// message became free, so it gives up only if the message is in flight after it has unlocked.
IRQBUS_INLINE bool claim(irqbus_message *message, unsigned tag)
{
    bool is_ours = false;
    while (!is_ours) {
        IRQBUS_FENCE(); // between that unlock, or the freeing of the message, and these looks
        if (!is_free(message) || !irqbus_try_lock(&message->lock)) {
            return false;
        }
        is_ours = is_free(message);
        if (is_ours) {
            IRQBUS_STORE(message->envelope.tag, tag);
        }
        irqbus_unlock(&message->lock);
    }
    return true;
}

// To irqbus_peek(), null means that there is no message. Nobody reads this.
#define NO_PAYLOAD ((const void *)(uintptr_t)IRQBUS_ALIGN)

IRQBUS_INLINE irqbus_status post(irqbus *bus, irqbus_message *message, irqbus_topic topic,
                                 const void *data, size_t size, bool by_reference)
{
    if (!bus || !irqbus_is_set_up(bus) || !message || !irqbus_is_publishable(topic, data, size)) {
        return IRQBUS_INVALID;
    }
    if (!by_reference && size > IRQBUS_MAX_PAYLOAD) {
        return IRQBUS_TOO_BIG;
    }
    if (!claim(message, IRQBUS_TAG_POSTED | (by_reference ? topic : irqbus_tag(topic, size)))) {
        return IRQBUS_BUSY;
    }
    message->data = data ? data : NO_PAYLOAD;
    message->size = size;
    IRQBUS_SET_ORIGIN(&message->envelope, message);
    if (by_reference) {
        irqbus_tally_init(&message->finished);
    }
    message->methods = by_reference ? &irqbus_as_reference : &irqbus_as_copy;
    if (!irqbus_input_push(bus, &message->envelope)) {
        IRQBUS_RELEASE(message->envelope.tag, 0);
        return IRQBUS_TOO_DEEP;
    }
    irqbus_wake_copier(bus);
    return IRQBUS_OK;
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_post(irqbus *bus, irqbus_message *message,
                                              irqbus_topic topic, const void *data, size_t size)
{
    return post(bus, message, topic, data, size, false);
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_post_reference(irqbus *bus, irqbus_message *message,
                                                        irqbus_topic topic, const void *data,
                                                        size_t size)
{
    return post(bus, message, topic, data, size, true);
}

IRQBUS_PUBLISH_CODE bool irqbus_message_is_free(const irqbus_message *message)
{
    return message && is_free(message);
}
