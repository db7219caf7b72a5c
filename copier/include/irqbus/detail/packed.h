// Finding room in a packed queue, whose slots are as large as their messages.
#ifndef IRQBUS_DETAIL_PACKED_H
#define IRQBUS_DETAIL_PACKED_H

#include <irqbus/detail/put.h>

// The oldest slot that the reader has not freed, given that it has freed `consumed` messages.
irqbus_slot *irqbus_packed_oldest(irqbus_subscriber *subscriber, unsigned consumed);

// Where `size` bytes go if the queue runs from `oldest` to `write` and is not empty: at `write`, or
// at the start of the storage. Null if there is no room.
irqbus_slot *irqbus_packed_place(const irqbus_config *config, const irqbus_slot *oldest,
                                 irqbus_slot *write, size_t size);

IRQBUS_INLINE size_t irqbus_bytes_to_end(const irqbus_config *config, const irqbus_slot *slot)
{
    return (size_t)(config->last - (const unsigned char *)slot) + IRQBUS_SLOT_STRIDE(0);
}

#endif
