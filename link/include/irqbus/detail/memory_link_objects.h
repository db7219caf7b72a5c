// The members of a link through shared memory, and what its definitions expand to.
#ifndef IRQBUS_DETAIL_MEMORY_LINK_OBJECTS_H
#define IRQBUS_DETAIL_MEMORY_LINK_OBJECTS_H

#include <irqbus/detail/endpoint.h>

IRQBUS_BEGIN_CPP

struct irqbus_memory_link {
    irqbus_endpoint endpoint;
    // irqbus_memory_link_poll()'s.
    size_t read;
    bool has_lapped; // so each slot's message has its hook
    IRQBUS_TOPIC_OVERLOADS(irqbus_memory_link)
};

IRQBUS_END_CPP
IRQBUS_BEGIN_C

// Orders this core's loads and stores as the other core sees them.
void irqbus_core_barrier(void);

IRQBUS_END_C

#define IRQBUS_SHARED_STRIDE(max_size) IRQBUS_CHANNEL_STRIDE(IRQBUS_ARRIVAL_SIZE, max_size)

// clang-format off
#define IRQBUS_DETAIL_CHANNEL(linkage, name, max_size, depth) \
    IRQBUS_REQUIRE_CHANNELS(max_size, depth, IRQBUS_SHARED_STRIDE(max_size)); \
    IRQBUS_DEFINE_STORAGE(name, IRQBUS_CHANNEL_STORAGE(max_size, depth)); \
    linkage irqbus_channel name = IRQBUS_CHANNEL_INITIALIZER( \
        irqbus_storage_##name.bytes, IRQBUS_ARRIVAL_SIZE, max_size, max_size, depth)

#define IRQBUS_DETAIL_MEMORY_LINK(...) IRQBUS_DETAIL_MEMORY_LINK_WITH(__VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_MEMORY_LINK_WITH(linkage, name, its_bus, to_far_end, from_far_end, hook, \
                                       hook_context, ...) \
    static irqbus_endpoint_state irqbus_storage_##name IRQBUS_IN_STORAGE_SECTION; \
    linkage irqbus_memory_link name = { \
        IRQBUS_SET(endpoint, { \
            IRQBUS_SET(state, &irqbus_storage_##name) \
            IRQBUS_SET(bus, &(its_bus)) \
            IRQBUS_SET(outgoing, &(to_far_end)) \
            IRQBUS_SET(incoming, &(from_far_end)) \
            IRQBUS_SET(wake, hook) \
            IRQBUS_SET(context, hook_context) \
            IRQBUS_SET(barrier, irqbus_core_barrier)}) \
        IRQBUS_ZERO(read) IRQBUS_ZERO(has_lapped)}
// clang-format on

#endif
