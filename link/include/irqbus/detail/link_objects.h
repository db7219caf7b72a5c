// The members of a link over a byte stream, and what its definition expands to.
#ifndef IRQBUS_DETAIL_LINK_OBJECTS_H
#define IRQBUS_DETAIL_LINK_OBJECTS_H

#include <irqbus/detail/endpoint.h>
#include <irqbus/detail/frame.h>

IRQBUS_BEGIN_CPP

typedef struct irqbus_encoder {
    // Any context sets these, and irqbus_link_output() clears them.
    volatile irqbus_flag is_to_describe;
    volatile irqbus_flag is_to_answer;
    volatile irqbus_flag is_to_ask;
    volatile irqbus_flag has_started;
    volatile unsigned char run;
    volatile uint32_t fingerprint;
    volatile uint32_t clock_hz;
    // The rest is irqbus_link_output()'s.
    bool was_status;     // the last frame
    unsigned char *next; // of the frame's bytes to hand out
    unsigned char *end;
    unsigned char *code; // of the block that is being written
    uint32_t crc;
    uint32_t sequence;
    unsigned dropped; // as far as `sequence` has them
    size_t read;
    volatile unsigned sent;
} irqbus_encoder;

// Only irqbus_link_input() writes these.
typedef struct irqbus_decoder {
    bool has_overflowed;
    bool has_heard;
    unsigned char run;
    unsigned char *next; // null between frames
    unsigned char *limit;
    unsigned code; // of the block that is being read
    int left;      // of its bytes
    uint32_t crc;
    uint32_t expected;
    volatile unsigned too_big;
    volatile unsigned damaged;
    volatile unsigned unknown;
    volatile unsigned restarts;
    volatile unsigned earlier;
    volatile uint32_t fingerprint;
} irqbus_decoder;

// Ready when all zero.
typedef struct IRQBUS_MAY_ALIAS irqbus_link_state {
    irqbus_endpoint_state endpoint;
    IRQBUS_OWN_LINE irqbus_encoder encoder;
    IRQBUS_OWN_LINE irqbus_decoder decoder;
} irqbus_link_state;

struct irqbus_link {
    irqbus_endpoint endpoint;
    irqbus_encoder *encoder; // null in a link that was never set up, as is the next
    irqbus_decoder *decoder;
    unsigned char *frame; // the one that is going out
    struct irqbus_channel outgoing;
    struct irqbus_channel incoming;
    IRQBUS_TOPIC_OVERLOADS(irqbus_link)
};

IRQBUS_END_CPP

#define IRQBUS_OUTGOING_STRIDE(max_size) IRQBUS_CHANNEL_STRIDE(IRQBUS_DEPARTURE_SIZE, max_size)
#define IRQBUS_INCOMING_STRIDE(max_size) \
    IRQBUS_CHANNEL_STRIDE(IRQBUS_ARRIVAL_SIZE, IRQBUS_FRAME_ROOM(max_size))
#define IRQBUS_LINK_STRIDE(max_size) \
    (IRQBUS_OUTGOING_STRIDE(max_size) + IRQBUS_INCOMING_STRIDE(max_size))

// clang-format off
#define IRQBUS_DETAIL_LINK(...) IRQBUS_DETAIL_LINK_WITH(__VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_LINK_WITH(linkage, name, its_bus, max_size, depth, hook, hook_context, ...) \
    IRQBUS_REQUIRE_CHANNELS(max_size, depth, IRQBUS_LINK_STRIDE(max_size)); \
    static struct { \
        irqbus_link_state state; \
        unsigned char outgoing[IRQBUS_OUTGOING_STRIDE(max_size) * (size_t)(depth)]; \
        unsigned char incoming[IRQBUS_INCOMING_STRIDE(max_size) * (size_t)(depth)]; \
        unsigned char frame[IRQBUS_FRAME_WIRE_SIZE(max_size)]; \
    } irqbus_storage_##name IRQBUS_IN_STORAGE_SECTION; \
    linkage irqbus_link name = { \
        IRQBUS_SET(endpoint, { \
            IRQBUS_SET(state, &irqbus_storage_##name.state.endpoint) \
            IRQBUS_SET(bus, &(its_bus)) \
            IRQBUS_SET(outgoing, &(name).outgoing) \
            IRQBUS_SET(incoming, &(name).incoming) \
            IRQBUS_SET(wake, hook) \
            IRQBUS_SET(context, hook_context) \
            IRQBUS_ZERO(barrier)}) \
        IRQBUS_SET(encoder, &irqbus_storage_##name.state.encoder) \
        IRQBUS_SET(decoder, &irqbus_storage_##name.state.decoder) \
        IRQBUS_SET(frame, irqbus_storage_##name.frame) \
        IRQBUS_SET(outgoing, IRQBUS_CHANNEL_INITIALIZER(irqbus_storage_##name.outgoing, \
            IRQBUS_DEPARTURE_SIZE, max_size, max_size, depth)) \
        IRQBUS_SET(incoming, IRQBUS_CHANNEL_INITIALIZER(irqbus_storage_##name.incoming, \
            IRQBUS_ARRIVAL_SIZE, IRQBUS_FRAME_ROOM(max_size), max_size, depth))}
// clang-format on

#endif
