// An interrupt lands in a callback and tries to unregister it. Then the callback tries itself.
#include "board.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

static void callback(void *context, const void *payload, const irqbus_info *info);

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(publisher, bus, 0, 1);
IRQBUS_CALLBACK_DEFINE(subscriber, callback, NULL);

static volatile bool was_interrupted;

static void unregister_as(const char *who)
{
    print(who);
    print(irqbus_status_name(irqbus_unregister(&subscriber)));
    print("\n");
}

void on_interrupt(unsigned source)
{
    (void)source;
}

void on_pend_sv(void)
{
    unregister_as("interrupt: ");
    was_interrupted = true;
}

static void callback(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)payload;
    (void)info;
    board_pend_sv();
    while (!was_interrupted) {
    }
    unregister_as("callback: ");
}

int main(void)
{
    return irqbus_register(&bus, &subscriber) || irqbus_subscribe(&subscriber, 0) ||
           irqbus_publish(&publisher, 0, NULL, 0) || irqbus_copier_run(&bus, 1) != 1;
}
