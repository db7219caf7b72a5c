// One object for each warning of gdb's, with the plain definitions. Those named `fine` get none.
#include <irqbus/bus.h>
#include <irqbus/copier.h>

enum { FIX = 0, BUTTON = 2, NUMBER = 21, TEXT }; // the first two are as in topics.h

static void ignore(void *context, const void *payload, const irqbus_info *info)
{
    (void)context, (void)payload, (void)info;
}

IRQBUS_DEFINE_STATIC(fine_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(fine_source, fine_bus, 8, 4);
IRQBUS_PUBLISHER_DEFINE_STATIC(narrow_source, fine_bus, 2, 4);
IRQBUS_STATE_DEFINE_STATIC(narrow_state, fine_bus, NUMBER, 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(unregistered, 4, 2, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(no_topics, 4, 2, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(narrow, 4, 2, IRQBUS_LOSSLESS);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(never_fits, 4, 2, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(has_stray, 4, 2, IRQBUS_DROP_NEWEST);
IRQBUS_CALLBACK_DEFINE(unused_callback, ignore, NULL);
IRQBUS_RETAINED_DEFINE(unretained, NUMBER, 4);
irqbus_publisher not_set_up;
IRQBUS_STATE_DEFINE(overwritten, fine_bus, NUMBER, 4);

IRQBUS_DEFINE_STATIC(fine_blocked_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(fine_blocked_source, fine_blocked_bus, 4, 2);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(blocker, 4, 2, IRQBUS_LOSSLESS);

IRQBUS_DEFINE_STATIC(never_run);
IRQBUS_PUBLISHER_DEFINE_STATIC(fine_first_source, never_run, 4, 8);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(fine_reader, 4, 2, IRQBUS_DROP_NEWEST);

IRQBUS_DEFINE_STATIC(stopped);
IRQBUS_PUBLISHER_DEFINE_STATIC(fine_full_source, stopped, 4, 2);

IRQBUS_DEFINE_STATIC(only_states);
IRQBUS_STATE_DEFINE_STATIC(fine_state, only_states, NUMBER, 4);

void make_mistakes(void);

static void join(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    irqbus_register(bus, subscriber);
    irqbus_subscribe(subscriber, topic);
}

void make_mistakes(void)
{
    static const char bytes[8] = "1234567";
    overwritten.config = (const irqbus_state_config *)(uintptr_t)0x70000000U;
    irqbus_subscribe(&unregistered, NUMBER);
    irqbus_register(&fine_bus, &no_topics);
    join(&fine_bus, &narrow, TEXT);
    join(&fine_bus, &never_fits, FIX);
    join(&fine_bus, &has_stray, BUTTON);
    join(&fine_blocked_bus, &blocker, NUMBER);
    join(&never_run, &fine_reader, NUMBER);

    irqbus_publish(&fine_source, TEXT, bytes, 8);
    irqbus_publish(&fine_source, BUTTON, bytes, 1);
    irqbus_publish(&narrow_source, NUMBER, bytes, 4);
    irqbus_publish(&not_set_up, NUMBER, bytes, 4);
    irqbus_state_set(&narrow_state, bytes, 4);
    irqbus_copier_run(&fine_bus, 9);
    irqbus_publish(&fine_first_source, NUMBER, bytes, 4);
    for (int i = 0; i < 100; i++) {
        irqbus_publish(&fine_blocked_source, NUMBER, bytes, 4);
        irqbus_copier_run(&fine_blocked_bus, 9);
        irqbus_publish(&fine_full_source, NUMBER, bytes, 4);
        irqbus_state_set(&fine_state, bytes, 4);
    }
}
