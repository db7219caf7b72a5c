/**
 * @file
 * Reading a subscriber's queue.
 *
 * Each subscriber has one reader: one context at a time peeks, consumes and receives. That context
 * may have any priority, above or below the copier. The subscriber need not be registered. With
 * #IRQBUS_STATS or #IRQBUS_OS, a second reader that interrupts the first changes nothing and gets
 * #IRQBUS_BUSY, or null from irqbus_peek(). Without, it is not detected.
 *
 * While the copier is replacing a message in a full #IRQBUS_DROP_OLDEST queue, a reader that
 * interrupts it finds too few: only what it holds already, or all but the new message. Its wake
 * hook is called afterwards. A read that the copier interrupts may already hold the first message
 * to come.
 */
#ifndef IRQBUS_READER_H
#define IRQBUS_READER_H

#include <irqbus/detail/ring.h>

IRQBUS_BEGIN_C

/**
 * Counts the unread messages.
 * @return How many reads would succeed now; 0 for a null pointer, a callback, or a subscriber that
 * was never set up.
 * @cost Constant.
 * @context Any. It is exact for the reader, and an estimate for a context that the reader can
 * interrupt.
 */
IRQBUS_MUST_USE size_t irqbus_count(const irqbus_subscriber *subscriber);

/**
 * Finds the n-th unread message, from 0, and sets `*info`. The reader now holds it and all before
 * it: each stays intact until it is consumed, under every policy.
 * @return The payload in place, aligned to #IRQBUS_ALIGN, or the owner's memory for a message by
 * reference. It is not null even for an empty payload. Null if there are not that many.
 * @cost Constant; in a packed queue, linear in `n`.
 * @context The reader.
 */
IRQBUS_INLINE const void *irqbus_peek(irqbus_subscriber *subscriber, size_t n, irqbus_info *info)
{
    return irqbus_peek_inline(subscriber, n, info);
}

/**
 * Drops the oldest unread message.
 * @retval IRQBUS_OK It is gone.
 * @retval IRQBUS_EMPTY There is none.
 * @retval IRQBUS_INVALID `subscriber` is null or was never set up.
 * @retval IRQBUS_BUSY This is a second reader; see above.
 * @cost Constant, plus the hook that it may call: the bus's, or a message's.
 * @context The reader.
 */
IRQBUS_INLINE irqbus_status irqbus_consume(irqbus_subscriber *subscriber)
{
    return irqbus_consume_inline(subscriber);
}

/**
 * Consumes all messages that irqbus_count() shows. They do not count as lost.
 * @retval IRQBUS_OK They are gone, or there were none.
 * @retval IRQBUS_INVALID,IRQBUS_BUSY As for irqbus_consume().
 * @cost Linear in their number, plus the hooks, which it calls once all are gone.
 * @context The reader.
 */
irqbus_status irqbus_discard(irqbus_subscriber *subscriber);

/**
 * Copies the oldest unread message to `buffer`, at any address, and consumes it. Nothing is written
 * past the message.
 * @retval IRQBUS_OK `buffer` and `*info` are set.
 * @retval IRQBUS_EMPTY There is none.
 * @retval IRQBUS_TOO_BIG It is larger than `capacity`. It stays, as after irqbus_peek(), and
 * `*info` gives its size.
 * @retval IRQBUS_INVALID `subscriber` is null or was never set up, or `buffer` is null with a
 * capacity.
 * @retval IRQBUS_BUSY As for irqbus_consume().
 * @cost The copy plus that of irqbus_consume(). A buffer that is aligned to 4 bytes is fastest.
 * @context The reader.
 */
IRQBUS_INLINE irqbus_status irqbus_receive(irqbus_subscriber *subscriber, void *buffer,
                                           size_t capacity, irqbus_info *info)
{
    return irqbus_receive_inline(subscriber, buffer, capacity, info);
}

IRQBUS_END_C

#endif
