/**
 * @file
 * Publishing from every context through one object, as a `log()` function needs.
 */
#ifndef IRQBUS_SHARED_PUBLISHER_H
#define IRQBUS_SHARED_PUBLISHER_H

#include <irqbus/publisher.h>

IRQBUS_BEGIN_C

/**
 * Defines `irqbus_shared_publisher name` on `bus`, ready for use before `main`.
 *
 * `nesting` is how many calls may be under way at once: the number of priorities or threads that
 * use it. Each level of nesting has `depth` slots of its own, of up to `max_size` bytes.
 */
#define IRQBUS_SHARED_PUBLISHER_DEFINE(name, bus, max_size, depth, nesting) \
    IRQBUS_DETAIL_SHARED_PUBLISHER(, name, bus, max_size, depth, nesting)

/** IRQBUS_SHARED_PUBLISHER_DEFINE(), local to the file. */
#define IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(name, bus, max_size, depth, nesting) \
    IRQBUS_DETAIL_SHARED_PUBLISHER(static, name, bus, max_size, depth, nesting)

/** The bytes of storage that irqbus_shared_publisher_init() needs. */
#define IRQBUS_SHARED_PUBLISHER_STORAGE(max_size, depth, nesting) \
    IRQBUS_SHARED_RINGS_SIZE(max_size, depth, nesting)

/**
 * Sets up a shared publisher over the caller's storage.
 * @return As irqbus_publisher_init().
 * @cost Linear in the storage.
 * @context Any, while nothing else uses the publisher and none of its messages is waiting.
 */
IRQBUS_MUST_USE irqbus_status irqbus_shared_publisher_init(irqbus_shared_publisher *publisher,
                                                           irqbus *bus, size_t max_size,
                                                           size_t depth, size_t nesting,
                                                           void *storage, size_t storage_size);

/**
 * irqbus_publish() for a shared publisher. It is never #IRQBUS_BUSY.
 * @retval IRQBUS_OK,IRQBUS_TOO_BIG,IRQBUS_INVALID As for irqbus_publish().
 * @retval IRQBUS_FULL All slots of this level of nesting wait for the copier.
 * @retval IRQBUS_TOO_DEEP `nesting` calls are under way already, or as for irqbus_publish().
 * @cost That of irqbus_publish(), plus a step for each call on this publisher that it interrupted.
 * @context Any, several at once, NMI included.
 */
irqbus_status irqbus_shared_publish(irqbus_shared_publisher *publisher, irqbus_topic topic,
                                    const void *data, size_t size);

IRQBUS_END_C

#endif
