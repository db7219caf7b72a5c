// How a message lies in memory: a header, and then the aligned payload.
#ifndef IRQBUS_DETAIL_SLOT_H
#define IRQBUS_DETAIL_SLOT_H

#include <irqbus/detail/copy.h>
#include <irqbus/detail/origin.h>
#include <irqbus/detail/queue.h>

IRQBUS_BEGIN_C

// The header in a publisher and in the input queue. A tag of zero means that it is free.
typedef struct IRQBUS_MAY_ALIAS irqbus_envelope {
    irqbus_node node;
    volatile unsigned tag;
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    unsigned stamp; // restores the order that this enqueue may change
#endif
    IRQBUS_ORIGIN
} irqbus_envelope;

// The header in a reader queue. Long losses are rare, so what the tag cannot count has no word of
// its own: it replaces the link, which whoever frees the slot works out again.
typedef struct IRQBUS_MAY_ALIAS irqbus_slot {
    union {
        struct irqbus_slot *next;
        unsigned lost; // with IRQBUS_TAG_LONG_LOSS
    } as;
    unsigned tag;
    IRQBUS_ORIGIN
} irqbus_slot;

// What a slot holds in place of a payload, for a message by reference.
typedef irqbus_message *IRQBUS_MAY_ALIAS irqbus_reference;

#define IRQBUS_ALIGNED_SIZE(type) IRQBUS_ROUND_UP(sizeof(type), IRQBUS_ALIGN)
#define IRQBUS_ENVELOPE_SIZE IRQBUS_ALIGNED_SIZE(irqbus_envelope)
#define IRQBUS_SLOT_SIZE IRQBUS_ALIGNED_SIZE(irqbus_slot)

// At least one block, which also holds a reference.
#define IRQBUS_CAPACITY(max_size)                           \
    IRQBUS_ROUND_UP((size_t)(max_size) + ((max_size) == 0), \
                    IRQBUS_LARGER(IRQBUS_ALIGN, IRQBUS_BLOCK))
// A writer fills one envelope while the copier frees the one before, so they share no cache line.
#define IRQBUS_ENVELOPE_STRIDE(max_size) \
    IRQBUS_WHOLE_LINES(IRQBUS_ENVELOPE_SIZE + IRQBUS_CAPACITY(max_size))
#define IRQBUS_SLOT_STRIDE(max_size) (IRQBUS_SLOT_SIZE + IRQBUS_CAPACITY(max_size))
#define IRQBUS_SLOTS(depth, policy) ((size_t)(depth) + ((policy) == IRQBUS_DROP_OLDEST))

IRQBUS_INLINE void *irqbus_envelope_payload(irqbus_envelope *envelope)
{
    return irqbus_offset(envelope, IRQBUS_ENVELOPE_SIZE);
}

IRQBUS_INLINE void *irqbus_slot_payload(irqbus_slot *slot)
{
    return irqbus_offset(slot, IRQBUS_SLOT_SIZE);
}

// The bytes that a slot with this tag takes in a packed queue.
IRQBUS_INLINE size_t irqbus_packed_size(unsigned tag)
{
    const size_t size =
        irqbus_tag_is_reference(tag) ? 0 : irqbus_tag_size(irqbus_tag_without_flag(tag));
    return IRQBUS_SLOT_STRIDE(size);
}

// A slot's header in registers. `next` means nothing after a loss.
typedef struct irqbus_header {
    irqbus_slot *next;
    unsigned tag;
    const irqbus_word *payload;
} irqbus_header;

IRQBUS_INLINE irqbus_header irqbus_read_header(irqbus_slot *slot)
{
    irqbus_header header = {slot->as.next, slot->tag,
                            (const irqbus_word *)irqbus_slot_payload(slot)};
#if IRQBUS_THUMB
    if (IRQBUS_SLOT_SIZE == 2 * sizeof(irqbus_word)) {
        header.payload = (const irqbus_word *)slot;
        header.next = (irqbus_slot *)irqbus_thumb_load_two(&header.payload, &header.tag);
    }
#endif
    return header;
}

IRQBUS_INLINE unsigned irqbus_slot_lost(const irqbus_slot *slot)
{
    return irqbus_tag_lost(slot->tag) + ((slot->tag & IRQBUS_TAG_LONG_LOSS) ? slot->as.lost : 0);
}

IRQBUS_INLINE void irqbus_slot_add_lost(irqbus_slot *slot, unsigned lost)
{
    const unsigned tag = slot->tag;
    if (IRQBUS_LIKELY(lost <= irqbus_tag_lost(~tag))) {
        slot->tag = tag + (lost << IRQBUS_TOPIC_BITS);
    } else {
        slot->as.lost = lost + ((tag & IRQBUS_TAG_LONG_LOSS) ? slot->as.lost : 0);
        slot->tag = tag | IRQBUS_TAG_LONG_LOSS;
    }
}

// The message that a used slot refers to, or null if it holds a copy.
IRQBUS_INLINE irqbus_message *irqbus_slot_reference(irqbus_slot *slot)
{
    return irqbus_tag_is_reference(slot->tag) ? *(irqbus_reference *)irqbus_slot_payload(slot)
                                              : NULL;
}

IRQBUS_END_C

#endif
