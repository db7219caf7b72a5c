#include <irqbus/shared_publisher.h>

// Takes the first lane that no other call is using. The input queue keeps the order among lanes.
static irqbus_status send_on_free_lane(irqbus_shared_publisher *publisher, irqbus_topic topic,
                                       const void *data, size_t size)
{
    const irqbus_publisher *common = &publisher->common;
    irqbus_lane *lane = irqbus_offset(common->envelopes, 0);
    for (size_t i = 0; i < publisher->nesting; i++, lane = irqbus_next_lane(common, lane)) {
        if (irqbus_try_lock(&lane->lock)) {
            irqbus_status status = irqbus_fill_and_send(
                common, &lane->position, irqbus_offset(lane, IRQBUS_LANE_SIZE), topic, data, size);
            irqbus_unlock(&lane->lock);
            return status;
        }
    }
    return IRQBUS_TOO_DEEP;
}

irqbus_status irqbus_shared_publish(irqbus_shared_publisher *publisher, irqbus_topic topic,
                                    const void *data, size_t size)
{
    if (!publisher) {
        return IRQBUS_INVALID;
    }
    irqbus_status status = IRQBUS_INVALID;
    if (irqbus_is_publishable(topic, data, size)) {
        status = size < publisher->common.key ? send_on_free_lane(publisher, topic, data, size)
                                              : IRQBUS_TOO_BIG;
    }
    return irqbus_conclude(&publisher->common, status);
}
