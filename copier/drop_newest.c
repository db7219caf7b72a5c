// IRQBUS_DROP_NEWEST, and what every policy does with a message that is too big or finds room.
#include <irqbus/detail/put.h>

irqbus_subscriber *irqbus_drop_newest(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    if (irqbus_fits(subscriber, irqbus_slot_tag(envelope)) &&
        irqbus_unread(subscriber) < subscriber->config->depth) {
        irqbus_put(subscriber, envelope);
    } else {
        irqbus_lose(subscriber, 1);
    }
    return subscriber->next;
}
