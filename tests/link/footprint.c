// A small program, without a link, with one over a stream (1) or with one through memory (2).
#include <irqbus/copier.h>
#include <irqbus/link.h>
#include <irqbus/memory_link.h>

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher, bus, 16, 4);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(reader, 16, 4, IRQBUS_DROP_NEWEST);

#if KIND == 1
IRQBUS_LINK_DEFINE_STATIC(port, bus, 64, 4);
#elif KIND == 2
IRQBUS_CHANNEL_DEFINE_STATIC(outward, 64, 4);
IRQBUS_CHANNEL_DEFINE_STATIC(back, 64, 4);
IRQBUS_MEMORY_LINK_DEFINE_STATIC(port, bus, outward, back);
#endif

void program(unsigned char *bytes, size_t size);

void program(unsigned char *bytes, size_t size)
{
    irqbus_register(&bus, &reader);
    irqbus_subscribe(&reader, 0);
    irqbus_publish(&publisher, 0, bytes, size);
    irqbus_copier_run(&bus, 1);
    irqbus_receive(&reader, bytes, size, NULL);
#if KIND == 1
    irqbus_link_export(&port, 0);
    irqbus_link_import(&port, 1);
    irqbus_link_input(&port, bytes, irqbus_link_output(&port, bytes, size));
#elif KIND == 2
    irqbus_memory_link_export(&port, 0);
    irqbus_memory_link_import(&port, 1);
    irqbus_memory_link_poll(&port);
#endif
}
