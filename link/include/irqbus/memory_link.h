/**
 * @file
 * Joining the buses of two cores through shared memory, with loads, stores and barriers only.
 *
 * Each core has a bus and a link of its own, which the other core never touches. They share two
 * channels, one for each direction. Both must see those at the same addresses, coherent or
 * uncached, and must be built with the same settings. Neither core ever waits for the other: a
 * message that finds its channel full is dropped, and the far end counts it as lost.
 */
#ifndef IRQBUS_MEMORY_LINK_H
#define IRQBUS_MEMORY_LINK_H

typedef struct irqbus_channel irqbus_channel;         /**< Messages from one core to another. */
typedef struct irqbus_memory_link irqbus_memory_link; /**< One core's end of two channels. */

#include <irqbus/detail/memory_link_objects.h>

IRQBUS_BEGIN_C

/** Defines `irqbus_channel name`, with room for `depth` messages of up to `max_size` bytes. */
#define IRQBUS_CHANNEL_DEFINE(name, max_size, depth) IRQBUS_DETAIL_CHANNEL(, name, max_size, depth)

/** IRQBUS_CHANNEL_DEFINE(), local to the file. */
#define IRQBUS_CHANNEL_DEFINE_STATIC(name, max_size, depth) \
    IRQBUS_DETAIL_CHANNEL(static, name, max_size, depth)

/**
 * `IRQBUS_MEMORY_LINK_DEFINE(name, bus, outgoing, incoming)`, optionally followed by `doorbell,
 * context`: defines `irqbus_memory_link name` on `bus`, ready for use before `main`. The far end
 * names the same two channels the other way round, and no other link may use them.
 *
 * The #irqbus_hook `doorbell` is called after each outgoing message, once the far core can see it:
 * from the copier, or from the export of a retained topic. Let it raise an interrupt there, whose
 * handler first clears it and then calls irqbus_memory_link_poll().
 */
#define IRQBUS_MEMORY_LINK_DEFINE(name, bus, outgoing, ...) \
    IRQBUS_DETAIL_MEMORY_LINK(, name, bus, outgoing, __VA_ARGS__)

/** IRQBUS_MEMORY_LINK_DEFINE(), local to the file. */
#define IRQBUS_MEMORY_LINK_DEFINE_STATIC(name, bus, outgoing, ...) \
    IRQBUS_DETAIL_MEMORY_LINK(static, name, bus, outgoing, __VA_ARGS__)

/** The bytes of storage that irqbus_channel_init() needs. */
#define IRQBUS_CHANNEL_STORAGE(max_size, depth) (IRQBUS_SHARED_STRIDE(max_size) * (size_t)(depth))

/** The bytes of storage that irqbus_memory_link_init() needs. */
#define IRQBUS_MEMORY_LINK_STORAGE IRQBUS_STATE_WITH_SLACK(irqbus_endpoint_state)

/** What a link through memory has done. The counters wrap at `UINT_MAX`. */
typedef struct irqbus_memory_link_stats {
    unsigned dropped;  /**< Exported messages that found the channel full or were too big. */
    unsigned received; /**< Messages that entered the bus. */
    unsigned lost;     /**< Messages that the far end dropped, or that this bus refused. */
    unsigned unwanted; /**< Messages of topics that are not imported. */
} irqbus_memory_link_stats;

/**
 * Sets up a channel over the caller's storage, which must be aligned to #IRQBUS_ALIGN. The channel
 * and the storage must both lie in shared memory.
 * @retval IRQBUS_OK It is empty, also as the other core sees it.
 * @retval IRQBUS_INVALID A pointer is null, a number is out of range, or the storage is misaligned
 * or smaller than IRQBUS_CHANNEL_STORAGE(). Nothing was written.
 * @cost Linear in the storage.
 * @context Any, on one core, before either link is used. Links that have used it must be set up
 * anew.
 */
IRQBUS_MUST_USE irqbus_status irqbus_channel_init(irqbus_channel *channel, size_t max_size,
                                                  size_t depth, void *storage, size_t storage_size);

/**
 * Sets up a link over #IRQBUS_MEMORY_LINK_STORAGE bytes of the caller's storage, which must be
 * aligned to #IRQBUS_ALIGN and need not be shared. `doorbell` may be null.
 * @retval IRQBUS_OK It is ready, and has no topics.
 * @retval IRQBUS_INVALID A pointer is null, the two channels are the same, or the storage is
 * misaligned or too small. Nothing was written.
 * @cost Constant.
 * @context Any, while the channels are unused. A link that had topics must be closed first, unless
 * its bus was set up anew.
 */
IRQBUS_MUST_USE irqbus_status irqbus_memory_link_init(irqbus_memory_link *link, irqbus *bus,
                                                      irqbus_channel *outgoing,
                                                      irqbus_channel *incoming,
                                                      irqbus_hook *doorbell, void *context,
                                                      void *storage, size_t storage_size);

/**
 * As irqbus_link_export().
 * @return As irqbus_link_export(); also #IRQBUS_INVALID if a channel was never set up.
 * @cost That of irqbus_link_export().
 * @context Any on the link's own core.
 */
IRQBUS_INLINE irqbus_status irqbus_memory_link_export(irqbus_memory_link *link, irqbus_topic topic)
{
    return irqbus_endpoint_add((irqbus_endpoint *)link, topic, IRQBUS_EXPORTER);
}

/**
 * As irqbus_link_import().
 * @return As irqbus_memory_link_export().
 * @cost That of irqbus_link_import().
 * @context Any on the link's own core.
 */
IRQBUS_INLINE irqbus_status irqbus_memory_link_import(irqbus_memory_link *link, irqbus_topic topic)
{
    return irqbus_endpoint_add((irqbus_endpoint *)link, topic, IRQBUS_WATCHER);
}

/**
 * As irqbus_link_close().
 * @return As irqbus_link_close().
 * @cost That of irqbus_link_close().
 * @context Any on the link's own core, but this counts as a call of irqbus_memory_link_poll().
 */
IRQBUS_INLINE irqbus_status irqbus_memory_link_close(irqbus_memory_link *link)
{
    return irqbus_endpoint_close((irqbus_endpoint *)link);
}

/**
 * Posts what the far end has sent, straight from the channel. A slot is free again when this core's
 * copier has handled it. One call after each doorbell leaves no message behind.
 * @return How many messages it took, wanted or not; 0 if the link is null or was never set up.
 * @cost About that of irqbus_post() for each message, whatever its size, and at most for the depth.
 * @context Any on the link's own core, one at a time.
 */
size_t irqbus_memory_link_poll(irqbus_memory_link *link);

/**
 * Reads a link's statistics, each whole but not all at one instant.
 * @return The counts since it was defined or set up; zeros if it is null or was never set up.
 * @cost Constant.
 * @context Any.
 */
irqbus_memory_link_stats irqbus_memory_link_get_stats(const irqbus_memory_link *link);

IRQBUS_END_C

#endif
