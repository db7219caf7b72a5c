#include "shared_objects.h"

IRQBUS_DEFINE_STATIC(own_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(own_publisher, own_bus, 0, 1);

bool join_and_publish(void)
{
    static const point first = {1, 2};
    return !irqbus_publish(&own_publisher, 0, NULL, 0) && !irqbus_register(&bus, &subscriber) &&
           !irqbus_register(&bus, &called) && !irqbus_subscribe(&subscriber, TOPIC_POINT) &&
           !irqbus_subscribe_all(&called) && !IRQBUS_PUBLISH(&publisher, TOPIC_POINT, &first) &&
           !irqbus_post(&bus, &message, TOPIC_POINT, &first, sizeof first);
}

bool set_position(void)
{
    static const point here = {7, 8};
    return !irqbus_register(&bus, &packed) && !irqbus_subscribe(&packed, TOPIC_POINT) &&
           irqbus_is_wanted(&bus, TOPIC_POINT) && !IRQBUS_STATE_SET(&position, TOPIC_POINT, &here);
}
