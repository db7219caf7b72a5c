// A shared publisher is a ring for each caller that can be under way at once.
#ifndef IRQBUS_DETAIL_SHARED_PUBLISHER_H
#define IRQBUS_DETAIL_SHARED_PUBLISHER_H

#include <irqbus/publisher.h>

IRQBUS_BEGIN_C

// It stands in front of its ring, and is ready when all zero.
typedef struct IRQBUS_MAY_ALIAS irqbus_lane {
    irqbus_position position;
    volatile irqbus_flag lock;
} irqbus_lane;

struct irqbus_shared_publisher {
    irqbus_publisher common; // the sizes and the refusals; its key is never taken
    size_t nesting;
};

#define IRQBUS_LANE_SIZE IRQBUS_WHOLE_LINES(IRQBUS_ROUND_UP(sizeof(irqbus_lane), IRQBUS_ALIGN))

IRQBUS_INLINE irqbus_lane *irqbus_next_lane(const irqbus_publisher *common, irqbus_lane *lane)
{
    return (irqbus_lane *)irqbus_offset(lane,
                                        IRQBUS_LANE_SIZE + (size_t)(common->last + common->stride));
}

// clang-format off
#define IRQBUS_DETAIL_SHARED_PUBLISHER(linkage, name, bus, max_size, depth, nesting) \
    IRQBUS_REQUIRE_SLOTS(max_size, depth, nesting); \
    IRQBUS_REQUIRE(IRQBUS_IS_DEPTH(nesting), "nesting must be from 1 to IRQBUS_MAX_DEPTH"); \
    IRQBUS_DETAIL_STORAGE(irqbus_storage_##name, \
                          IRQBUS_SHARED_PUBLISHER_STORAGE(max_size, depth, nesting)); \
    linkage irqbus_shared_publisher name = { \
        IRQBUS_PUBLISHER_INITIALIZER(bus, max_size, depth, irqbus_storage_##name.bytes), nesting}
// clang-format on

IRQBUS_END_C

#endif
