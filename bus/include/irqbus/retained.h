/**
 * @file
 * Retained topics: a late subscriber first gets the last value.
 */
#ifndef IRQBUS_RETAINED_H
#define IRQBUS_RETAINED_H

#include <irqbus/detail/define.h>

IRQBUS_BEGIN_C

/** Defines `irqbus_retained name`, with room for one value of `topic` of up to `max_size` bytes. */
#define IRQBUS_RETAINED_DEFINE(name, topic, max_size) \
    IRQBUS_DETAIL_RETAINED(, name, topic, max_size)

/** IRQBUS_RETAINED_DEFINE(), local to the file. */
#define IRQBUS_RETAINED_DEFINE_STATIC(name, topic, max_size) \
    IRQBUS_DETAIL_RETAINED(static, name, topic, max_size)

/** The bytes of storage that irqbus_retained_init() needs. */
#define IRQBUS_RETAINED_STORAGE(max_size) (IRQBUS_CONFIG_SIZE + IRQBUS_VALUE_SIZE(max_size))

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
 * The last message is the last that the copier has begun to hand out. One that is too big for the
 * copy leaves no value at all, rather than a stale one. Whoever subscribes or registers later gets
 * the value once, before any newer message, and several values in the order of their publishing.
 *
 * - A queue gets it inside that call, which therefore calls the wake hook.
 * - So does a callback, unless a callback of this bus is running. Then it gets the value as soon as
 *   that one returns, so callbacks never nest on one bus.
 * - A callback that loses a topic and regains it during one callback, or during the retained values
 *   that follow from that one, does not get a value again that it has had. This is
 *   remembered for one bus at a time, so callbacks must not keep moving each other between two.
 * @retval IRQBUS_OK The topic is retained.
 * @retval IRQBUS_INVALID This object or this topic is retained already, or an argument is null or
 * was never set up.
 * @retval IRQBUS_BUSY As for irqbus_register().
 * @cost Linear in the number of subscribers and retained topics, as is each message of the topic.
 * @context Any.
 */
irqbus_status irqbus_retain(irqbus *bus, irqbus_retained *retained);

IRQBUS_END_C

#endif
