// Expands every public macro. It is compiled as C and as C++, and linked with the other language's
// build of other_unit.c, which uses the objects that are defined here.
#include "shared_objects.h"

#include <irqbus/copier.h>

static unsigned hooks;
static unsigned callbacks;

static void hook(void *context)
{
    ++*(unsigned *)context;
}

static void callback(void *context, const void *payload, const irqbus_info *info)
{
    *(unsigned *)context += IRQBUS_PAYLOAD(TOPIC_POINT, payload, info) != NULL;
}

IRQBUS_DEFINE(bus, hook, &hooks);
IRQBUS_PUBLISHER_DEFINE(publisher, bus, sizeof(point), 4);
IRQBUS_SHARED_PUBLISHER_DEFINE(shared, bus, sizeof(point), 2, 2);
IRQBUS_SUBSCRIBER_DEFINE(subscriber, sizeof(point), 4, IRQBUS_DROP_NEWEST);
IRQBUS_CALLBACK_DEFINE(called, callback, &callbacks);
IRQBUS_MESSAGE_DEFINE(message, hook, &hooks);
IRQBUS_RETAINED_DEFINE(retained, TOPIC_POINT, sizeof(point));
IRQBUS_STATE_DEFINE(position, bus, TOPIC_POINT, sizeof(point));
IRQBUS_PACKED_SUBSCRIBER_DEFINE(packed, sizeof(point), IRQBUS_PACKED_SIZE(sizeof(point)),
                                IRQBUS_DROP_OLDEST, hook, &hooks);

// other_unit.c has objects of the same names.
IRQBUS_DEFINE_STATIC(own_bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(own_publisher, own_bus, 0, 1);
IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(own_shared, own_bus, 0, 1, 1);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(own_subscriber, 0, 1, IRQBUS_DROP_OLDEST, hook, &hooks);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(own_lossless, 0, 4, IRQBUS_LOSSLESS);
IRQBUS_CALLBACK_DEFINE_STATIC(own_called, callback, &callbacks);
IRQBUS_MESSAGE_DEFINE_STATIC(own_message);
IRQBUS_RETAINED_DEFINE_STATIC(own_retained, TOPIC_POINT, 0);
IRQBUS_STATE_DEFINE_STATIC(own_state, own_bus, 0, 0);
IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(own_packed, 0, 100, IRQBUS_LOSSLESS);

static const size_t sizes[] = {
    IRQBUS_PUBLISHER_STORAGE(1, 1),
    IRQBUS_SHARED_PUBLISHER_STORAGE(1, 1, 1),
    IRQBUS_SUBSCRIBER_STORAGE(1, 1, IRQBUS_LOSSLESS),
    IRQBUS_CALLBACK_STORAGE,
    IRQBUS_RETAINED_STORAGE(1),
    IRQBUS_STATE_STORAGE(1),
    IRQBUS_PACKED_SUBSCRIBER_STORAGE(100),
    IRQBUS_ALIGN,
    IRQBUS_MAX_PAYLOAD,
    IRQBUS_MAX_DEPTH,
    sizeof IRQBUS_VERSION_STRING,
    IRQBUS_VERSION_MAJOR + IRQBUS_VERSION_MINOR + IRQBUS_VERSION_PATCH,
};

static bool use_own_objects(void)
{
    return !irqbus_retain(&own_bus, &own_retained) && !irqbus_register(&own_bus, &own_subscriber) &&
           !irqbus_register(&own_bus, &own_lossless) && !irqbus_register(&own_bus, &own_called) &&
           !irqbus_subscribe_all(&own_lossless) && !irqbus_publish(&own_publisher, 0, NULL, 0) &&
           !irqbus_shared_publish(&own_shared, 0, NULL, 0) &&
           !irqbus_post(&own_bus, &own_message, 0, NULL, 0) &&
           irqbus_copier_run(&own_bus, sizes[0]) == 3 && irqbus_count(&own_lossless) == 3;
}

// Posted memory may lie anywhere. No typed pointer to it is given out then, but it can be received.
static bool receive_misaligned(void)
{
    static union {
        point aligned;
        unsigned char bytes[1 + sizeof(point)];
    } memory;
    memory.bytes[sizeof(point)] = 1;
    point got = {0, 0};
    irqbus_info info;
    const unsigned char *odd = memory.bytes + 1;
    return !irqbus_post_reference(&own_bus, &own_message, TOPIC_POINT, odd, sizeof got) &&
           irqbus_copier_run(&own_bus, 1) == 1 && irqbus_peek(&own_lossless, 3, &info) == odd &&
           !IRQBUS_PAYLOAD(TOPIC_POINT, odd, &info) &&
           IRQBUS_PAYLOAD(TOPIC_POINT, memory.bytes, &info) == &memory.aligned &&
           !irqbus_consume(&own_lossless) && !irqbus_consume(&own_lossless) &&
           !irqbus_consume(&own_lossless) &&
           !IRQBUS_RECEIVE(&own_lossless, TOPIC_POINT, &got, NULL) && got.x == 0 && got.y != 0;
}

static bool use_states(void)
{
    point got = {0, 0};
    return !irqbus_register(&own_bus, &own_packed) && !irqbus_subscribe_all(&own_packed) &&
           !irqbus_state_set(&own_state, NULL, 0) && irqbus_copier_run(&own_bus, 9) == 1 &&
           irqbus_count(&own_packed) == 1 && set_position() &&
           !IRQBUS_STATE_GET(&position, TOPIC_POINT, &got, NULL) && got.y == 8 &&
           !IRQBUS_STATE_SET(&position, TOPIC_POINT, &got) && !irqbus_unregister(&subscriber) &&
           irqbus_copier_run(&bus, 9) == 1 && !IRQBUS_RECEIVE(&packed, TOPIC_POINT, &got, NULL) &&
           got.x == 7;
}

int main(void)
{
    point got = {0, 0};
    const point third = {5, 6};
    static irqbus_subscriber never_set_up;
    bool works = IRQBUS_RECEIVE(&never_set_up, TOPIC_POINT, &got, NULL) == IRQBUS_INVALID &&
                 use_own_objects() && receive_misaligned() && !irqbus_retain(&bus, &retained) &&
                 join_and_publish() && !IRQBUS_SHARED_PUBLISH(&shared, TOPIC_POINT, &third) &&
                 !IRQBUS_PUBLISH(&publisher, TOPIC_POINT, &got) &&
                 irqbus_copier_run(&bus, 9) >= 3 &&
                 !IRQBUS_RECEIVE(&subscriber, TOPIC_POINT, &got, NULL) && got.y == 2 &&
                 irqbus_count(&subscriber) == 3 && callbacks == 4 && hooks != 0 && use_states();
    return works ? 0 : 1;
}
