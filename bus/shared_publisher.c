#include <irqbus/shared_publisher.h>

// Takes the first ring that no other call is using. The input queue keeps the order among rings.
IRQBUS_INLINE irqbus_status send_on_free_ring(irqbus_shared_publisher *publisher,
                                              irqbus_topic topic, const void *data, size_t size)
{
    const irqbus_publisher *common = &publisher->common;
    irqbus_shared_ring *ring = irqbus_offset(common->envelopes, 0);
    for (size_t i = 0; i < publisher->nesting; i++, ring = irqbus_next_ring(common, ring)) {
        if (irqbus_try_lock(&ring->lock)) {
            irqbus_status status = irqbus_fill_and_send(
                common, common->bus, &ring->position, irqbus_offset(ring, IRQBUS_SHARED_RING_SIZE),
                topic, data, size);
            irqbus_unlock(&ring->lock);
            return status;
        }
    }
    return IRQBUS_TOO_DEEP;
}

IRQBUS_PUBLISH_CODE irqbus_status irqbus_shared_publish(irqbus_shared_publisher *publisher,
                                                        irqbus_topic topic, const void *data,
                                                        size_t size)
{
    if (!publisher) {
        return IRQBUS_INVALID;
    }
    irqbus_publisher *common = &publisher->common;
    irqbus_status status = IRQBUS_INVALID;
    if (irqbus_is_publishable(topic, data, size)) {
        status = size < IRQBUS_LOAD(common->limit) ? send_on_free_ring(publisher, topic, data, size)
                                                   : IRQBUS_TOO_BIG;
    }
    return irqbus_conclude(common, common->bus, status);
}
