/**
 * @file
 * Retained topics: a late subscriber first gets the last value.
 */
#ifndef IRQBUS_RETAINED_H
#define IRQBUS_RETAINED_H

#include <irqbus/detail/retained.h>

IRQBUS_BEGIN_C

/** Defines `irqbus_retained name`, with room for one value of `topic` of up to `max_size` bytes. */
#define IRQBUS_RETAINED_DEFINE(name, topic, max_size) \
    IRQBUS_DETAIL_RETAINED(, name, topic, max_size)

/** IRQBUS_RETAINED_DEFINE(), local to the file. */
#define IRQBUS_RETAINED_DEFINE_STATIC(name, topic, max_size) \
    IRQBUS_DETAIL_RETAINED(static, name, topic, max_size)

/** The bytes of storage that irqbus_retained_init() needs. */
#define IRQBUS_RETAINED_STORAGE(max_size) (IRQBUS_SHAPE_SIZE + IRQBUS_RETAINED_SIZE(max_size))

/**
 * Sets up a retained topic over the caller's storage, which must be aligned to #IRQBUS_ALIGN.
 * @return As irqbus_subscriber_init().
 * @cost Linear in the storage.
 * @context Any, before irqbus_retain().
 */
IRQBUS_MUST_USE irqbus_status irqbus_retained_init(irqbus_retained *retained, irqbus_topic topic,
                                                   size_t max_size, void *storage,
                                                   size_t storage_size);

/**
 * From now on, and for the life of the bus, keeps a copy of the topic's last message.
 *
 * Whoever subscribes or registers later gets that copy inside that call; so a callback runs, and a
 * wake hook is called, in that context. A message too big for the copy leaves no value at all,
 * rather than a stale one.
 * @retval IRQBUS_OK The topic is retained.
 * @retval IRQBUS_INVALID This object or this topic is retained already, or an argument is null or
 * was never set up.
 * @retval IRQBUS_BUSY As for irqbus_register().
 * @cost Linear in the number of retained topics.
 * @context Any.
 */
irqbus_status irqbus_retain(irqbus *bus, irqbus_retained *retained);

IRQBUS_END_C

#endif
