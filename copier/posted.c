// Delivering messages whose payload the caller owns.
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/release.h>

IRQBUS_INLINE bool deliver(irqbus *bus, irqbus_subscriber *subscriber, irqbus_message *message,
                           irqbus_source source)
{
    const unsigned tag = irqbus_tag_without_flag(IRQBUS_LOAD(message->envelope.tag));
    if (!irqbus_fan_out(bus, subscriber, &message->envelope, tag, source)) {
        return false;
    }
    if (source == IRQBUS_FROM_OWNER ||
        irqbus_tally_add(&message->finished, 0U - message->readers)) {
        irqbus_return_message(message);
    }
    return true;
}

bool irqbus_deliver_copies(irqbus *bus, irqbus_subscriber *subscriber, irqbus_message *message)
{
    return deliver(bus, subscriber, message, IRQBUS_FROM_OWNER);
}

bool irqbus_deliver_references(irqbus *bus, irqbus_subscriber *subscriber, irqbus_message *message)
{
    return deliver(bus, subscriber, message, IRQBUS_BY_REFERENCE);
}
