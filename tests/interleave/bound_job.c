// The image that bound.c measures.
#include <irqbus/bus.h>
#include <irqbus/copier.h>

enum { MOST = 2100, CROWD = 32 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(low, bus, 16, MOST);
IRQBUS_PUBLISHER_DEFINE(high, bus, 16, MOST);
IRQBUS_SUBSCRIBER_DEFINE(reader, 16, MOST, IRQBUS_DROP_NEWEST);

static irqbus_subscriber crowd[CROWD];
static struct {
    _Alignas(
        IRQBUS_ALIGN) unsigned char bytes[IRQBUS_SUBSCRIBER_STORAGE(16, 1, IRQBUS_DROP_NEWEST)];
} storage[CROWD];
static uint32_t words[4];

irqbus_status job_join(unsigned extra_subscribers)
{
    irqbus_status status = irqbus_register(&bus, &reader) | irqbus_subscribe_all(&reader);
    for (unsigned i = 0; i < extra_subscribers; i++) {
        status |= irqbus_subscriber_init(&crowd[i], 16, 1, IRQBUS_DROP_NEWEST, NULL, NULL,
                                         &storage[i], sizeof storage[i]);
        status |= irqbus_register(&bus, &crowd[i]) | irqbus_subscribe_all(&crowd[i]);
    }
    return status;
}

irqbus_status job_handler(void)
{
    return irqbus_publish(&high, 0, words, sizeof words);
}

irqbus_status job_publish(void)
{
    return irqbus_publish(&low, 0, words, sizeof words);
}

size_t job_copy(void)
{
    return irqbus_copier_run(&bus, 1);
}

irqbus_status job_receive(void)
{
    return irqbus_receive(&reader, words, sizeof words, NULL);
}

size_t job_waiting(void)
{
    size_t count = 0;
    return irqbus_input_count(&bus, &count) == IRQBUS_OK ? count : 0;
}
