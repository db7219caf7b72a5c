// The tag: one native word that describes a message, so that it cannot tear.
//
//     | flag | size + 1 | topic |
//
// A size field of zero means a message by reference. The flag's meaning depends on the queue.
#ifndef IRQBUS_DETAIL_TAG_H
#define IRQBUS_DETAIL_TAG_H

#include <irqbus/detail/arithmetic.h>

#define IRQBUS_TOPIC_BITS (IRQBUS_TOPICS <= 32 ? 5 : IRQBUS_TOPICS <= 256 ? 8 : 10)
#define IRQBUS_SIZE_MASK (~0U >> 1 >> IRQBUS_TOPIC_BITS)
#define IRQBUS_TAG_MAX_SIZE (IRQBUS_SIZE_MASK < 0xFFFFU ? IRQBUS_SIZE_MASK - 1 : 0xFFFFU)

#define IRQBUS_TAG_POSTED IRQBUS_TOP_BIT     // in the input queue: this begins a message or a state
#define IRQBUS_TAG_LOANED IRQBUS_TOP_BIT     // in a publisher, as the whole tag: out on loan
#define IRQBUS_TAG_AFTER_LOSS IRQBUS_TOP_BIT // in a reader queue: the slot carries a loss count
#define IRQBUS_TAG_WRAP (~0U) // in a packed queue: this slot is at the start of the storage instead

IRQBUS_INLINE unsigned irqbus_tag(unsigned topic, size_t size)
{
    return ((unsigned)size + 1) << IRQBUS_TOPIC_BITS | topic;
}

// The least tag, without a flag, whose payload is too big. A reference is below every limit.
#define IRQBUS_TAG_LIMIT(max_size) (((unsigned)(max_size) + 2) << IRQBUS_TOPIC_BITS)

IRQBUS_INLINE unsigned irqbus_tag_topic(unsigned tag)
{
    return tag & ((1U << IRQBUS_TOPIC_BITS) - 1);
}

// More than any payload if the flag is set or the message is by reference, so that one comparison
// tests all three.
IRQBUS_INLINE size_t irqbus_tag_size(unsigned tag)
{
    return (size_t)(tag >> IRQBUS_TOPIC_BITS) - 1;
}

IRQBUS_INLINE unsigned irqbus_tag_without_flag(unsigned tag)
{
    return tag << 1 >> 1;
}

IRQBUS_INLINE bool irqbus_tag_is_reference(unsigned tag)
{
    return tag << 1 >> (IRQBUS_TOPIC_BITS + 1) == 0;
}

#endif
