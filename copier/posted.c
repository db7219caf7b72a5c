// Delivering messages whose payload the caller owns.
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/release.h>

IRQBUS_INLINE void fan_out_posted(irqbus_subscriber *subscriber, irqbus_message *message,
                                  irqbus_source source)
{
    irqbus_fan_out(subscriber, irqbus_slot_tag(&message->envelope),
                   irqbus_envelope_payload(&message->envelope), NULL, source);
}

static bool deliver_copies(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    irqbus_message *message = (irqbus_message *)envelope;
    if (subscriber) {
        fan_out_posted(subscriber, message, IRQBUS_FROM_OWNER);
    }
    if (!irqbus_is_delivered(bus)) {
        return false;
    }
    irqbus_return_message(message);
    return true;
}

static void fill_with_copy(void *slot_payload, irqbus_message *message)
{
    irqbus_fill_from_message(slot_payload, message, false);
}

const irqbus_methods irqbus_as_copy = {.deliver = deliver_copies, .fill = fill_with_copy};

// Apart, so that the loop has the registers to itself.
static IRQBUS_NOINLINE void lend_to_all(irqbus_subscriber *subscriber, irqbus_message *message)
{
    fan_out_posted(subscriber, message, IRQBUS_BY_REFERENCE);
}

static bool deliver_references(irqbus *bus, irqbus_subscriber *subscriber,
                               irqbus_envelope *envelope)
{
    irqbus_message *message = (irqbus_message *)envelope;
    if (subscriber) {
        lend_to_all(subscriber, message);
    }
    if (!irqbus_is_delivered(bus)) {
        return false;
    }
    const unsigned readers = message->readers;
    message->readers = 0;
    irqbus_release(message, 0U - readers);
    return true;
}

static void fill_with_reference(void *slot_payload, irqbus_message *message)
{
    irqbus_fill_from_message(slot_payload, message, true);
}

static void consume_reference(irqbus_subscriber *subscriber, irqbus_message *message, unsigned end)
{
    irqbus_free_slot(subscriber, end);
    irqbus_release(message, 1); // last, since the owner's hook may free the subscriber
}

const irqbus_methods irqbus_as_reference = {
    .deliver = deliver_references,
    .fill = fill_with_reference,
    .consume = consume_reference,
};
