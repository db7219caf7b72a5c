// IRQBUS_DROP_NEWEST, and what every policy does with a message that is too big.
#include <irqbus/detail/ring.h>

irqbus_verdict irqbus_drop_newest(irqbus *bus, irqbus_subscriber *subscriber,
                                  irqbus_envelope *envelope)
{
    (void)bus;
    (void)envelope;
    irqbus_lose(subscriber, 1);
    return IRQBUS_VERDICT_DONE;
}
