// With a 16-bit int and 1,024 topics, a flagged tag has the bits of a size just above the largest.
#include "board.h"

#include <irqbus/bus.h>
#include <irqbus/copier.h>

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(sender, bus, 8, 2);
IRQBUS_SUBSCRIBER_DEFINE(reader, 4, 2, IRQBUS_DROP_NEWEST);

void on_interrupt(unsigned source)
{
    (void)source;
}

int main(void)
{
    static _Alignas(4) unsigned char buffer[IRQBUS_MAX_PAYLOAD + 2];
    irqbus_info info;
    irqbus_register(&bus, &reader);
    irqbus_subscribe(&reader, 0);
    irqbus_publish(&sender, 0, buffer, 8); // too big, and so lost
    irqbus_publish(&sender, 0, NULL, 0);
    irqbus_copier_run(&bus, 2);
    const irqbus_status status = irqbus_receive(&reader, buffer, sizeof buffer, &info);
    return status == IRQBUS_OK && info.size == 0 && info.lost == 1 ? 0 : 1;
}
