// The inline path of a receive.
#ifndef IRQBUS_DETAIL_READER_H
#define IRQBUS_DETAIL_READER_H

#include <irqbus/detail/ring.h>

IRQBUS_BEGIN_C

#define irqbus_receive_checked IRQBUS_VERSIONED(irqbus_receive_checked)
irqbus_status irqbus_receive_checked(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                     irqbus_info *info);

// Serves a plain message that fills the buffer exactly, and an empty queue. Here and in the slow
// path `read` moves before the slot is freed, so that a count which interrupts never starts there.
IRQBUS_INLINE irqbus_status irqbus_receive_inline(irqbus_subscriber *subscriber, void *buffer,
                                                  size_t capacity, irqbus_info *info)
{
    if (subscriber && buffer && capacity <= IRQBUS_MAX_PAYLOAD) {
        irqbus_slot *slot = IRQBUS_LOAD(subscriber->read);
        irqbus_header header = irqbus_read_header(slot, IRQBUS_TOPIC_BITS, capacity + 1);
        if (IRQBUS_LIKELY(header.tag >> IRQBUS_TOPIC_BITS == capacity + 1)) {
            IRQBUS_STORE(subscriber->read, header.link);
            irqbus_describe(info, header.tag, capacity, 0);
            irqbus_copy_out(buffer, header.payload, capacity);
            IRQBUS_RELEASE(slot->tag, 0);
            return IRQBUS_OK;
        }
        if (header.tag == 0) {
            return IRQBUS_EMPTY;
        }
    }
    return irqbus_receive_checked(subscriber, buffer, capacity, info);
}

IRQBUS_END_C

#endif
