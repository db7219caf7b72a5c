// IRQBUS_LOSSLESS. irqbus_end_read() is the other half of the handshake.
#include <irqbus/detail/ring.h>

irqbus_verdict irqbus_wait_for_room(irqbus *bus, irqbus_subscriber *subscriber,
                                    irqbus_envelope *envelope)
{
    (void)bus;
    (void)envelope;
    subscriber->capacity = 0;                       // so that the next put clears the mark
    IRQBUS_RELEASE(subscriber->holds_up_copier, 1); // after the message that it holds up
    IRQBUS_FENCE();
    return irqbus_unread(subscriber) < subscriber->config->depth ? IRQBUS_VERDICT_PUT
                                                                 : IRQBUS_VERDICT_WAIT;
}
