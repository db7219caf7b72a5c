// How a message lies in memory: a header with one tag word, then the payload.
#ifndef IRQBUS_DETAIL_SLOT_H
#define IRQBUS_DETAIL_SLOT_H

#include <irqbus/detail/copy.h>
#include <irqbus/detail/queue.h>
#include <irqbus/types.h>

IRQBUS_BEGIN_C

// A tag is one native word, so it cannot tear: | special | size + 1 | topic |. Zero means free,
// and storing it hands the slot over. A special tag without a size is a message by reference.
#define IRQBUS_TOPIC_BITS (IRQBUS_TOPICS <= 32 ? 5 : IRQBUS_TOPICS <= 256 ? 8 : 10)
#define IRQBUS_SPECIAL (~(~0U >> 1))
#define IRQBUS_SIZE_MASK (~0U >> 1 >> IRQBUS_TOPIC_BITS)
#define IRQBUS_DETAIL_MAX_PAYLOAD (IRQBUS_SIZE_MASK < 0xFFFFU ? IRQBUS_SIZE_MASK - 1 : 0xFFFFU)

IRQBUS_INLINE unsigned irqbus_tag(irqbus_topic topic, size_t size)
{
    return ((unsigned)size + 1) << IRQBUS_TOPIC_BITS | topic;
}

IRQBUS_INLINE irqbus_topic irqbus_tag_topic(unsigned tag)
{
    return tag & ((1U << IRQBUS_TOPIC_BITS) - 1);
}

IRQBUS_INLINE unsigned irqbus_tag_size_field(unsigned tag)
{
    return tag << 1 >> (IRQBUS_TOPIC_BITS + 1);
}

IRQBUS_INLINE bool irqbus_tag_is_reference(unsigned tag)
{
    return irqbus_tag_size_field(tag) == 0;
}

// The header of a message in the input queue. Special means that it begins an irqbus_message.
typedef struct IRQBUS_MAY_ALIAS irqbus_envelope {
    irqbus_node node;
    volatile unsigned tag;
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    unsigned stamp; // restores the order that this enqueue may change
#endif
} irqbus_envelope;

// The header of a message in a reader queue. Special sends the reader to its slow path, and means
// that `lost` stands in for the ring's link until the reader puts the link back.
typedef struct IRQBUS_MAY_ALIAS irqbus_slot {
    volatile unsigned tag;
    union {
        struct irqbus_slot *link;
        unsigned lost;
    } as;
} irqbus_slot;

#define IRQBUS_ENVELOPE_SIZE IRQBUS_ROUND_UP(sizeof(irqbus_envelope), IRQBUS_ALIGN)
#define IRQBUS_SLOT_SIZE IRQBUS_ROUND_UP(sizeof(irqbus_slot), IRQBUS_ALIGN)

// At least one block, which also holds the pointer of a message by reference.
#define IRQBUS_CAPACITY(max_size)                           \
    IRQBUS_ROUND_UP((size_t)(max_size) + ((max_size) == 0), \
                    IRQBUS_LARGER(IRQBUS_ALIGN, IRQBUS_BLOCK))
// A writer fills one envelope while the copier frees the one before, so they share no cache line.
#define IRQBUS_ENVELOPE_STRIDE(max_size) \
    IRQBUS_WHOLE_LINES(IRQBUS_ENVELOPE_SIZE + IRQBUS_CAPACITY(max_size))
#define IRQBUS_SLOT_STRIDE(max_size) (IRQBUS_SLOT_SIZE + IRQBUS_CAPACITY(max_size))

IRQBUS_INLINE void *irqbus_offset(void *base, size_t bytes)
{
    return (unsigned char *)base + bytes;
}

// The MSP430 has no multiplier, and the library must not need the compiler's helpers.
IRQBUS_INLINE uint32_t irqbus_multiply(uint32_t a, uint32_t b)
{
#ifdef __MSP430__
    uint32_t product = 0;
    for (; a != 0; a >>= 1, b <<= 1) {
        if (a & 1) {
            IRQBUS_BARRIER(); // or the compiler finds the multiplication again
            product += b;
        }
    }
    return product;
#else
    return a * b;
#endif
}

// The checks that definitions share. A negative number fails them too.
#define IRQBUS_IS_PAYLOAD(max_size) ((uintmax_t)(max_size) < IRQBUS_MAX_PAYLOAD + 1UL)
#define IRQBUS_IS_DEPTH(depth) ((uintmax_t)(depth)-1 < IRQBUS_MAX_DEPTH)
#define IRQBUS_REQUIRE_SLOTS(max_size, depth, rings)                                          \
    IRQBUS_REQUIRE(IRQBUS_IS_PAYLOAD(max_size), "size must be from 0 to IRQBUS_MAX_PAYLOAD"); \
    IRQBUS_REQUIRE(IRQBUS_IS_DEPTH(depth), "depth must be from 1 to IRQBUS_MAX_DEPTH");       \
    IRQBUS_REQUIRE((uintmax_t)IRQBUS_ENVELOPE_STRIDE(max_size) * ((uintmax_t)(depth) + 2) *   \
                           (uintmax_t)(rings) <=                                              \
                       (uintmax_t)PTRDIFF_MAX,                                                \
                   "the slots need more memory than this core can address")

// Every object refers to this symbol, so that one built with other settings fails to link.
#define irqbus_layout IRQBUS_VERSIONED(irqbus_layout)
extern const char irqbus_layout;

// So do the calls that fill or return a structure of the caller's.
#define irqbus_init IRQBUS_VERSIONED(irqbus_init)
#define irqbus_publisher_init IRQBUS_VERSIONED(irqbus_publisher_init)
#define irqbus_shared_publisher_init IRQBUS_VERSIONED(irqbus_shared_publisher_init)
#define irqbus_subscriber_init IRQBUS_VERSIONED(irqbus_subscriber_init)
#define irqbus_callback_init IRQBUS_VERSIONED(irqbus_callback_init)
#define irqbus_retained_init IRQBUS_VERSIONED(irqbus_retained_init)
#define irqbus_message_init IRQBUS_VERSIONED(irqbus_message_init)
#define irqbus_publisher_get_stats IRQBUS_VERSIONED(irqbus_publisher_get_stats)
#define irqbus_shared_publisher_get_stats IRQBUS_VERSIONED(irqbus_shared_publisher_get_stats)
#define irqbus_subscriber_get_stats IRQBUS_VERSIONED(irqbus_subscriber_get_stats)

IRQBUS_END_C

#endif
