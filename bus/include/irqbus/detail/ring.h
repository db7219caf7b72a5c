// Finding and reading the slots of a subscriber's ring.
#ifndef IRQBUS_DETAIL_RING_H
#define IRQBUS_DETAIL_RING_H

#include <irqbus/detail/subscriber.h>

IRQBUS_BEGIN_C

IRQBUS_INLINE irqbus_slot *irqbus_slot_after(const irqbus_shape *shape, irqbus_slot *slot)
{
    return (irqbus_slot *)((unsigned char *)slot == shape->last
                               ? (void *)shape->first
                               : irqbus_offset(slot, shape->stride));
}

// In both of these, `index` may be up to one turn past the end.
IRQBUS_INLINE unsigned irqbus_wrap(const irqbus_shape *shape, size_t index)
{
    return (unsigned)(index < shape->slots ? index : index - shape->slots);
}

IRQBUS_INLINE irqbus_slot *irqbus_slot_at(const irqbus_shape *shape, size_t index)
{
    return (irqbus_slot *)irqbus_offset(
        shape->first, (size_t)irqbus_multiply(irqbus_wrap(shape, index), (uint32_t)shape->stride));
}

IRQBUS_INLINE bool irqbus_slot_is_used(const irqbus_slot *slot)
{
    unsigned tag;
    IRQBUS_ACQUIRE(tag, slot->tag);
    return tag != 0;
}

IRQBUS_INLINE void *irqbus_slot_payload(irqbus_slot *slot)
{
    return irqbus_offset(slot, IRQBUS_SLOT_SIZE);
}

// What the inline paths need of a slot. `link` means nothing until the tag has been checked.
typedef struct irqbus_header {
    unsigned tag;
    irqbus_slot *link;
    irqbus_word *payload;
} irqbus_header;

// Acquires the slot. The link is read only if `tag >> shift` is `expected`, except on Thumb, where
// one instruction loads tag and link, in that order, and steps to the payload.
IRQBUS_INLINE irqbus_header irqbus_read_header(irqbus_slot *slot, unsigned shift, size_t expected)
{
    irqbus_header header = {0, NULL, (irqbus_word *)irqbus_slot_payload(slot)};
#if IRQBUS_HAS_LOAD_MULTIPLE && IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC
    if (IRQBUS_SLOT_SIZE == sizeof *slot) {
        register unsigned tag __asm__("r2");
        register irqbus_slot *link __asm__("r3");
        __asm__ volatile("ldmia %0!, {r2, r3}"
                         : "=l"(header.payload), "=&l"(tag), "=&l"(link)
                         : "0"(slot)
                         : "memory");
        header.tag = tag;
        header.link = link;
        return header;
    }
#endif
    IRQBUS_ACQUIRE(header.tag, slot->tag);
    if (header.tag >> shift == expected) {
        header.link = slot->as.link;
    }
    return header;
}

// The message that a used slot refers to, or null if it holds a copy.
IRQBUS_INLINE irqbus_message *irqbus_slot_reference(irqbus_slot *slot, unsigned tag)
{
    return irqbus_tag_is_reference(tag) ? *(irqbus_reference *)irqbus_slot_payload(slot) : NULL;
}

IRQBUS_INLINE void irqbus_finish_reference(irqbus_message *message)
{
    if (message) {
        message->kind->settle(message, 1);
    }
}

IRQBUS_END_C

#endif
