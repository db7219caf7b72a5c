#include "transport.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#include <sched.h>

static irqbus bus;
static struct {
    irqbus_publisher publisher;
    _Alignas(64) unsigned char storage[IRQBUS_PUBLISHER_STORAGE(sizeof(message), DEPTH)];
} sources[MAX_WRITERS];
static struct {
    irqbus_subscriber subscriber;
    _Alignas(64) unsigned char storage[IRQBUS_SUBSCRIBER_STORAGE(sizeof(message), DEPTH,
                                                                 IRQBUS_LOSSLESS)];
} sinks[MAX_SUBSCRIBERS];

static void open_bus(int writers, int subscribers)
{
    require(!irqbus_init(&bus, NULL, NULL), "no bus");
    for (int i = 0; i < writers; i++) {
        require(!irqbus_publisher_init(&sources[i].publisher, &bus, sizeof(message), DEPTH,
                                       sources[i].storage, sizeof sources[i].storage),
                "no publisher");
    }
    for (int i = 0; i < subscribers; i++) {
        irqbus_subscriber *subscriber = &sinks[i].subscriber;
        require(!irqbus_subscriber_init(subscriber, sizeof(message), DEPTH, IRQBUS_LOSSLESS, NULL,
                                        NULL, sinks[i].storage, sizeof sinks[i].storage) &&
                    !irqbus_register(&bus, subscriber) && !irqbus_subscribe(subscriber, 0),
                "no subscriber");
    }
}

static void send_one(int writer, const message *sent)
{
    while (irqbus_publish(&sources[writer].publisher, 0, sent, sizeof *sent) != IRQBUS_OK) {
        sched_yield();
    }
}

static void receive_one(int subscriber, message *got)
{
    while (irqbus_receive(&sinks[subscriber].subscriber, got, sizeof *got, NULL) != IRQBUS_OK) {
        sched_yield();
    }
}

static void pump(void)
{
    irqbus_copier_run(&bus, SIZE_MAX);
}

static void close_bus(void)
{
    require(irqbus_input_status(&bus) == IRQBUS_EMPTY, "messages are left");
}

const transport irqbus_transport = {"irqbus", open_bus, send_one, receive_one, pump, close_bus};
