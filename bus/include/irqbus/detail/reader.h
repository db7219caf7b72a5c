// The inline path of a receive.
#ifndef IRQBUS_DETAIL_READER_H
#define IRQBUS_DETAIL_READER_H

#include <irqbus/detail/subscriber.h>

IRQBUS_BEGIN_C

#define irqbus_receive_checked IRQBUS_VERSIONED(irqbus_receive_checked)
irqbus_status irqbus_receive_checked(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                     irqbus_info *info);

// `read` moves first, so that a count which interrupts us never starts at a freed slot.
IRQBUS_INLINE void irqbus_free_slot(irqbus_subscriber *subscriber, irqbus_slot *slot)
{
    IRQBUS_STORE(subscriber->read, slot->as.link);
    IRQBUS_RELEASE(slot->tag, 0);
}

// Serves a plain message that fills the buffer exactly, and an empty queue.
IRQBUS_INLINE irqbus_status irqbus_receive_inline(irqbus_subscriber *subscriber, void *buffer,
                                                  size_t capacity, irqbus_info *info)
{
    if (subscriber && buffer && capacity <= IRQBUS_MAX_PAYLOAD) {
        irqbus_slot *slot = IRQBUS_LOAD(subscriber->read);
        unsigned tag;
        IRQBUS_ACQUIRE(tag, slot->tag);
        if (!IRQBUS_UNLIKELY(tag >> IRQBUS_TOPIC_BITS != capacity + 1)) {
            irqbus_describe(info, tag, capacity, 0);
            irqbus_copy_out(buffer, irqbus_slot_payload(slot), capacity);
            irqbus_free_slot(subscriber, slot);
            return IRQBUS_OK;
        }
        if (tag == 0) {
            return IRQBUS_EMPTY;
        }
    }
    return irqbus_receive_checked(subscriber, buffer, capacity, info);
}

IRQBUS_END_C

#endif
