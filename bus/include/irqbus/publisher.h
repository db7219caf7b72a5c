/**
 * @file
 * Publishing from one context, by copy or in place.
 *
 * A publisher owns `depth` slots, each in use from a publish until the copier has handled it. Give
 * each handler a publisher of its own; a second context gets #IRQBUS_BUSY when the two collide.
 */
#ifndef IRQBUS_PUBLISHER_H
#define IRQBUS_PUBLISHER_H

#include <irqbus/detail/define.h>
#include <irqbus/detail/send.h>

IRQBUS_BEGIN_C

/**
 * Defines `irqbus_publisher name` on `bus`, ready for use before `main`, with room for `depth`
 * messages of up to `max_size` bytes.
 */
#define IRQBUS_PUBLISHER_DEFINE(name, bus, max_size, depth) \
    IRQBUS_DETAIL_PUBLISHER(, name, bus, max_size, depth)

/** IRQBUS_PUBLISHER_DEFINE(), local to the file. */
#define IRQBUS_PUBLISHER_DEFINE_STATIC(name, bus, max_size, depth) \
    IRQBUS_DETAIL_PUBLISHER(static, name, bus, max_size, depth)

/** The bytes of storage that irqbus_publisher_init() needs. */
#define IRQBUS_PUBLISHER_STORAGE(max_size, depth) IRQBUS_ENVELOPES_SIZE(max_size, depth)

/**
 * Sets up a publisher over the caller's storage, which must be aligned to #IRQBUS_ALIGN.
 * @retval IRQBUS_OK It is ready.
 * @retval IRQBUS_INVALID A pointer is null, a number is out of range, or the storage is misaligned
 * or smaller than IRQBUS_PUBLISHER_STORAGE(). Nothing was written.
 * @cost Linear in the storage.
 * @context Any, while nothing else uses the publisher and none of its messages is waiting.
 */
IRQBUS_MUST_USE irqbus_status irqbus_publisher_init(irqbus_publisher *publisher, irqbus *bus,
                                                    size_t max_size, size_t depth, void *storage,
                                                    size_t storage_size);

/**
 * Copies `size` bytes from any address and queues them. Every refusal is counted at the publisher,
 * so a handler that can do nothing about one may ignore the result.
 * @retval IRQBUS_OK The message is accepted.
 * @retval IRQBUS_FULL All slots wait for the copier.
 * @retval IRQBUS_TOO_BIG `size` is more than the publisher's largest payload.
 * @retval IRQBUS_BUSY This call interrupted another on the same publisher, or a loan is open.
 * @retval IRQBUS_INVALID The topic is out of range, `data` is null with a size, the publisher is
 * null, or it or its bus was never set up.
 * @retval IRQBUS_TOO_DEEP `LEVELS` only: more than #IRQBUS_MAX_NESTING enqueues are nested.
 * @cost The copy plus a constant; under `LEVELS` also a walk over what it interrupted.
 * @context Any, NMI included.
 */
IRQBUS_INLINE irqbus_status irqbus_publish(irqbus_publisher *publisher, irqbus_topic topic,
                                           const void *data, size_t size)
{
    return irqbus_publish_inline(publisher, topic, data, size);
}

/**
 * Lends the next slot, to be filled in place and then given to irqbus_commit() or irqbus_cancel().
 * A loan may stay open for any time. It holds up this publisher alone.
 * @retval IRQBUS_OK `*payload` points to room for the publisher's largest payload.
 * @retval IRQBUS_FULL,IRQBUS_BUSY,IRQBUS_INVALID As for irqbus_publish(), and counted likewise.
 * `*payload` is null.
 * @cost Constant.
 * @context Any.
 */
IRQBUS_MUST_USE irqbus_status irqbus_loan(irqbus_publisher *publisher, void **payload);

/**
 * Publishes the first `size` bytes of the open loan. After any other result than #IRQBUS_OK the
 * loan stays open, and a refusal is counted.
 * @retval IRQBUS_OK The message is accepted, and the loan is over.
 * @retval IRQBUS_INVALID No loan is open, the topic is out of range or the publisher is null.
 * @retval IRQBUS_TOO_BIG,IRQBUS_BUSY,IRQBUS_TOO_DEEP As for irqbus_publish().
 * @cost That of irqbus_publish() without the copy.
 * @context Any.
 */
IRQBUS_MUST_USE irqbus_status irqbus_commit(irqbus_publisher *publisher, irqbus_topic topic,
                                            size_t size);

/**
 * Ends the open loan without publishing.
 * @retval IRQBUS_OK The slot is free again.
 * @retval IRQBUS_INVALID No loan is open, or the publisher is null.
 * @retval IRQBUS_BUSY This call interrupted another on the same publisher.
 * @cost Constant.
 * @context Any.
 */
irqbus_status irqbus_cancel(irqbus_publisher *publisher);

IRQBUS_END_C

#endif
