// The layout of a subscriber, and what its definition expands to.
#ifndef IRQBUS_DETAIL_SUBSCRIBER_H
#define IRQBUS_DETAIL_SUBSCRIBER_H

#include <irqbus/detail/copy.h>
#include <irqbus/detail/message.h>

IRQBUS_BEGIN_C

// What differs between subscribers. A definition names its kind, and only that one is linked.
typedef struct irqbus_kind {
    // Gives the message to the subscriber, or counts it as lost. False asks the copier to wait.
    bool (*deliver)(irqbus_subscriber *subscriber, irqbus_envelope *envelope, unsigned tag);
    // The rest are null where the plain ring needs nothing more. The last four are the reader's.
    bool (*admit)(const irqbus *bus, irqbus_subscriber *subscriber);
    irqbus_receiver *receive;
    irqbus_slot *(*hold)(irqbus_subscriber *subscriber, size_t n);
    void (*consumed)(irqbus_subscriber *subscriber);
    size_t (*count)(const irqbus_subscriber *subscriber);
} irqbus_kind;

#define irqbus_kind_newest IRQBUS_VERSIONED(irqbus_kind_newest)
#define irqbus_kind_oldest IRQBUS_VERSIONED(irqbus_kind_oldest)
#define irqbus_kind_lossless IRQBUS_VERSIONED(irqbus_kind_lossless)
#define irqbus_kind_callback IRQBUS_VERSIONED(irqbus_kind_callback)
extern const irqbus_kind irqbus_kind_newest;
extern const irqbus_kind irqbus_kind_oldest;
extern const irqbus_kind irqbus_kind_lossless;
extern const irqbus_kind irqbus_kind_callback;

// All that never changes. A definition keeps it in flash.
typedef struct IRQBUS_MAY_ALIAS irqbus_shape {
    const irqbus_kind *kind;
    unsigned char *first;
    unsigned char *last;
    size_t stride;
    size_t max_size;
    size_t slots;
    unsigned short gate; // what the subscriber's gate is when open
    uint32_t reciprocal; // (n * stride * reciprocal) >> 16 is n: a Cortex-M0 cannot divide
    irqbus_hook *wake;
    irqbus_callback *callback;
    void *context;
} irqbus_shape;

struct irqbus_subscriber {
    // The copier's, under the bus's lock.
    IRQBUS_OWN_LINE irqbus_subscriber *next;
    irqbus_topic_set topics;
    irqbus_slot *volatile write; // null until the first registration has linked the ring
    unsigned short gate;         // tags below it may take the copier's inline path
    volatile irqbus_flag lock;   // among calls that change this subscriber, which may have no bus
    unsigned gap;                // lost since the last delivery
    volatile unsigned lost;
#if IRQBUS_STATS
    volatile unsigned delivered;
    volatile unsigned high_water;
#endif

    IRQBUS_OWN_LINE irqbus_slot *volatile read; // the reader's
    IRQBUS_OWN_LINE irqbus *volatile bus;
    const irqbus_shape *shape;
};

// The state of IRQBUS_DROP_OLDEST, behind its slots. The first three count messages, and wrap.
typedef struct IRQBUS_MAY_ALIAS irqbus_window {
    volatile unsigned consumed; // the reader's
    volatile unsigned pinned;   // the reader's: it holds from `consumed` up to here
    volatile unsigned written;  // the copier's
    volatile unsigned skew;     // the copier's: how far dropping has turned the ring
    unsigned read_index;
    unsigned write_index;
    volatile irqbus_flag editing;
} irqbus_window;

// Always special: where `read` points when the inline path must never run.
extern irqbus_slot irqbus_detour;

// Newton's iteration gives the inverse of the stride's odd part modulo 2^16. The rest is a shift.
#define IRQBUS_LOW_BIT(n) ((uint32_t)(n) & (0U - (uint32_t)(n)))
#define IRQBUS_NEWTON(odd, x) ((x) * (2U - (odd) * (x)))
#define IRQBUS_INVERSE(odd) IRQBUS_NEWTON(odd, IRQBUS_NEWTON(odd, (3U * (odd)) ^ 2U))
#define IRQBUS_RECIPROCAL(stride)                                  \
    (IRQBUS_INVERSE((uint32_t)(stride) / IRQBUS_LOW_BIT(stride)) * \
     (UINT32_C(0x10000) / IRQBUS_LOW_BIT(stride)))

// The inline path serves a plain ring without a hook, up to the size that a gate can hold.
#define IRQBUS_GATE_LIMIT (IRQBUS_SPECIAL <= 0xFFFFU ? IRQBUS_SPECIAL : 0xFFFFU)
#define IRQBUS_GATE(max_size, policy, has_hook)                                        \
    (unsigned short)((policy) == IRQBUS_DROP_OLDEST || (has_hook) ? 0                  \
                     : (size_t)(max_size) + 2 > IRQBUS_GATE_LIMIT >> IRQBUS_TOPIC_BITS \
                         ? IRQBUS_GATE_LIMIT                                           \
                         : ((size_t)(max_size) + 2) << IRQBUS_TOPIC_BITS)

#define IRQBUS_SLOTS(depth, policy) ((size_t)(depth) + ((policy) == IRQBUS_DROP_OLDEST))
#define IRQBUS_WINDOW_SIZE(policy) (((policy) == IRQBUS_DROP_OLDEST) * sizeof(irqbus_window))
#define IRQBUS_RING_SIZE(max_size, depth, policy) \
    (IRQBUS_SLOT_STRIDE(max_size) * IRQBUS_SLOTS(depth, policy) + IRQBUS_WINDOW_SIZE(policy))
#define IRQBUS_SHAPE_SIZE IRQBUS_ROUND_UP(sizeof(irqbus_shape), IRQBUS_ALIGN)
#define IRQBUS_KIND(policy)                                 \
    ((policy) == IRQBUS_DROP_OLDEST ? &irqbus_kind_oldest   \
     : (policy) == IRQBUS_LOSSLESS  ? &irqbus_kind_lossless \
                                    : &irqbus_kind_newest)

// clang-format off
#define IRQBUS_SUBSCRIBER_INITIALIZER(gate, read, shape) \
    {NULL, {{0}}, NULL, gate, 0, 0, 0, IRQBUS_IF_STATS(0, 0,) read, NULL, shape}

#define IRQBUS_DETAIL_SHAPE(name, kind, max_size, slots, size, gate, wake, callback, context) \
    static union { \
        irqbus_slot slot; \
        IRQBUS_OWN_LINE IRQBUS_ALIGNAS(IRQBUS_ALIGN) unsigned char bytes[size]; \
    } irqbus_storage_##name; \
    static const irqbus_shape irqbus_shape_##name = { \
        kind, irqbus_storage_##name.bytes, \
        irqbus_storage_##name.bytes + IRQBUS_SLOT_STRIDE(max_size) * ((slots) - 1), \
        IRQBUS_SLOT_STRIDE(max_size), (size_t)(max_size), slots, gate, \
        IRQBUS_RECIPROCAL(IRQBUS_SLOT_STRIDE(max_size)), wake, callback, context}

#define IRQBUS_DETAIL_SUBSCRIBER(linkage, name, max_size, depth, ...) \
    IRQBUS_DETAIL_SUBSCRIBER_WITH(linkage, name, max_size, depth, \
        IRQBUS_FOURTH(__VA_ARGS__, true, true, false, unused), __VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_SUBSCRIBER_WITH(linkage, name, max_size, depth, has_hook, policy, wake, \
                                      context, ...) \
    IRQBUS_REQUIRE_SLOTS(max_size, depth, 1); \
    IRQBUS_REQUIRE((unsigned)(policy) <= IRQBUS_LOSSLESS, "policy must be an irqbus_policy"); \
    IRQBUS_DETAIL_SHAPE(name, IRQBUS_KIND(policy), max_size, IRQBUS_SLOTS(depth, policy), \
                        IRQBUS_RING_SIZE(max_size, depth, policy), \
                        IRQBUS_GATE(max_size, policy, has_hook), wake, NULL, context); \
    linkage irqbus_subscriber name = IRQBUS_SUBSCRIBER_INITIALIZER( \
        IRQBUS_GATE(max_size, policy, has_hook), \
        (policy) == IRQBUS_DROP_OLDEST ? &irqbus_detour : &irqbus_storage_##name.slot, \
        &irqbus_shape_##name)

#ifdef __cplusplus
#define IRQBUS_IS_CALLBACK(function) (sizeof(&*(function)) != 0) // C++ checks the type by itself
#else
#define IRQBUS_IS_CALLBACK(function) _Generic((function), irqbus_callback *: 1, default: 0)
#endif

// A callback has one slot that stays free, so that to a reader it is an empty queue.
#define IRQBUS_DETAIL_CALLBACK(linkage, name, callback, context) \
    IRQBUS_REQUIRE(IRQBUS_IS_CALLBACK(callback), "callback must be an irqbus_callback"); \
    IRQBUS_DETAIL_SHAPE(name, &irqbus_kind_callback, 0, 1, IRQBUS_SLOT_STRIDE(0), 0, NULL, \
                        callback, context); \
    linkage irqbus_subscriber name = \
        IRQBUS_SUBSCRIBER_INITIALIZER(0, &irqbus_storage_##name.slot, &irqbus_shape_##name)
// clang-format on

IRQBUS_END_C

#endif
