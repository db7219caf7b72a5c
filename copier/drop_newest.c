// IRQBUS_DROP_NEWEST, and what every policy does with a message that is too big or finds room.
#include <irqbus/detail/put.h>

irqbus_subscriber *irqbus_drop_newest(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    const unsigned tag = irqbus_slot_tag(envelope);
    const bool fits = irqbus_fits(subscriber, tag);
    if (fits && irqbus_has_room(subscriber, tag)) {
        irqbus_put(subscriber, envelope);
    } else {
        irqbus_lose(subscriber, 1);
        if (!fits) {
            irqbus_increment(&subscriber->copier.too_big);
        }
    }
    return subscriber->next;
}
