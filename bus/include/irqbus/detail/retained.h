// A retained topic is a subscriber that keeps one envelope, to be delivered again.
#ifndef IRQBUS_DETAIL_RETAINED_H
#define IRQBUS_DETAIL_RETAINED_H

#include <irqbus/detail/subscriber.h>

IRQBUS_BEGIN_C

struct irqbus_retained {
    irqbus_subscriber keeper;
    irqbus_retained *next;
    irqbus_topic topic;
};

#define irqbus_kind_retained IRQBUS_VERSIONED(irqbus_kind_retained)
extern const irqbus_kind irqbus_kind_retained;

// The envelope lies in the payload of the keeper's one slot.
#define IRQBUS_RETAINED_SIZE(max_size) \
    (IRQBUS_SLOT_SIZE + IRQBUS_ENVELOPE_SIZE + IRQBUS_CAPACITY(max_size))

// clang-format off
#define IRQBUS_DETAIL_RETAINED(linkage, name, topic, max_size) \
    IRQBUS_REQUIRE_SLOTS(max_size, 1, 1); \
    IRQBUS_REQUIRE((uintmax_t)(topic) < IRQBUS_TOPICS, "topic must be below IRQBUS_TOPICS"); \
    IRQBUS_DETAIL_SHAPE(name, &irqbus_kind_retained, max_size, 1, IRQBUS_RETAINED_SIZE(max_size), \
                        0, NULL, NULL, NULL); \
    linkage irqbus_retained name = { \
        IRQBUS_SUBSCRIBER_INITIALIZER(0, &irqbus_storage_##name.slot, &irqbus_shape_##name), \
        NULL, topic}
// clang-format on

IRQBUS_END_C

#endif
