// The image that constant_time.c measures.
#include <irqbus/bus.h>
#include <irqbus/copier.h>

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(publisher, bus, 0, 1);
IRQBUS_SUBSCRIBER_DEFINE(newest, 12, 1000, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(oldest, 12, 1000, IRQBUS_DROP_OLDEST);

bool job_join(void)
{
    return !irqbus_register(&bus, &newest) && !irqbus_subscribe_all(&newest) &&
           !irqbus_register(&bus, &oldest) && !irqbus_subscribe_all(&oldest);
}

bool job_send(void)
{
    return !irqbus_publish(&publisher, 0, NULL, 0) && irqbus_copier_run(&bus, 1) == 1;
}

bool job_count_and_peek(size_t queued)
{
    return irqbus_count(&newest) == queued && irqbus_peek(&newest, queued - 1, NULL) &&
           irqbus_count(&oldest) == queued && irqbus_peek(&oldest, queued - 1, NULL);
}
