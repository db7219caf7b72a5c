// The tag: one native word that describes a message, so that it cannot tear.
//
//     | flag | size + 1 | lost | topic |
//
// A size field of zero means a message by reference. The flag's meaning depends on the queue.
// `lost` is used in reader queues, and has the bits that are left: none on a 16-bit core.
#ifndef IRQBUS_DETAIL_TAG_H
#define IRQBUS_DETAIL_TAG_H

#include <irqbus/detail/arithmetic.h>

#define IRQBUS_TOPIC_BITS (IRQBUS_TOPICS <= 32 ? 5 : IRQBUS_TOPICS <= 256 ? 8 : 10)
#define IRQBUS_SIZE_SHIFT (sizeof(unsigned) > 2 ? 14 : IRQBUS_TOPIC_BITS)
#define IRQBUS_SIZE_MASK (~0U >> 1 >> IRQBUS_SIZE_SHIFT)
#define IRQBUS_LOST_MASK ((1U << (IRQBUS_SIZE_SHIFT - IRQBUS_TOPIC_BITS)) - 1)
#define IRQBUS_TAG_MAX_SIZE (IRQBUS_SIZE_MASK < 0xFFFFU ? IRQBUS_SIZE_MASK - 1 : 0xFFFFU)

#define IRQBUS_TAG_POSTED IRQBUS_TOP_BIT    // in the input queue: this begins a message or a state
#define IRQBUS_TAG_LOANED IRQBUS_TOP_BIT    // in a publisher, as the whole tag: out on loan
#define IRQBUS_TAG_LONG_LOSS IRQBUS_TOP_BIT // in a reader queue: more were lost than `lost` holds
#define IRQBUS_TAG_WRAP (~0U) // in a packed queue: this slot is at the start of the storage instead

IRQBUS_INLINE unsigned irqbus_tag(unsigned topic, size_t size)
{
    return ((unsigned)size + 1) << IRQBUS_SIZE_SHIFT | topic;
}

// The least tag, without a flag, whose payload is too big. A reference is below every limit.
#define IRQBUS_TAG_LIMIT(max_size) (((unsigned)(max_size) + 2) << IRQBUS_SIZE_SHIFT)

IRQBUS_INLINE unsigned irqbus_tag_topic(unsigned tag)
{
    return tag & ((1U << IRQBUS_TOPIC_BITS) - 1);
}

IRQBUS_INLINE unsigned irqbus_tag_lost(unsigned tag)
{
    return tag >> IRQBUS_TOPIC_BITS & IRQBUS_LOST_MASK;
}

// More than any payload if the flag is set or the message is by reference, so that one comparison
// tests all three.
IRQBUS_INLINE size_t irqbus_tag_size(unsigned tag)
{
    return (size_t)(tag >> IRQBUS_SIZE_SHIFT) - 1;
}

IRQBUS_INLINE unsigned irqbus_tag_without_flag(unsigned tag)
{
    return tag << 1 >> 1;
}

IRQBUS_INLINE bool irqbus_tag_is_reference(unsigned tag)
{
    return tag << 1 >> (IRQBUS_SIZE_SHIFT + 1) == 0;
}

// Neither flagged nor by reference.
IRQBUS_INLINE bool irqbus_tag_is_plain(unsigned tag)
{
    return (int)tag >> IRQBUS_SIZE_SHIFT > 0;
}

#endif
