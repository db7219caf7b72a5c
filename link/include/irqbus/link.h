/**
 * @file
 * A bus over any byte stream, such as a UART.
 *
 * A link does no I/O. The program moves bytes from irqbus_link_output() to the wire, and from the
 * wire to irqbus_link_input(). Each of the two has one caller at a time, of any priority, and they
 * may interrupt each other. A slow wire never holds up the bus: a message that finds the link's
 * queue full is dropped, and the far end counts it as lost.
 */
#ifndef IRQBUS_LINK_H
#define IRQBUS_LINK_H

/** One end of a byte stream. */
typedef struct irqbus_link irqbus_link;

#include <irqbus/detail/link_objects.h>

IRQBUS_BEGIN_C

/**
 * `IRQBUS_LINK_DEFINE(name, bus, max_size, depth)`, optionally followed by `wake, context`: defines
 * `irqbus_link name` on `bus`, ready for use before `main`, with room for `depth` messages of up to
 * `max_size` bytes each way.
 *
 * The #irqbus_hook `wake` is called whenever irqbus_link_output() has something new: from the
 * copier, irqbus_link_input(), irqbus_link_describe(), irqbus_link_ask(), and the export of a
 * retained topic. Let it enable or pend the interrupt that sends.
 *
 * After irqbus_init() of a bus that was in use, its links carry nothing until they are set up anew.
 */
#define IRQBUS_LINK_DEFINE(name, bus, max_size, ...) \
    IRQBUS_DETAIL_LINK(, name, bus, max_size, __VA_ARGS__)

/** IRQBUS_LINK_DEFINE(), local to the file. */
#define IRQBUS_LINK_DEFINE_STATIC(name, bus, max_size, ...) \
    IRQBUS_DETAIL_LINK(static, name, bus, max_size, __VA_ARGS__)

/** The bytes of storage that irqbus_link_init() needs. */
#define IRQBUS_LINK_STORAGE(max_size, depth)                                                       \
    (IRQBUS_STATE_WITH_SLACK(irqbus_link_state) + IRQBUS_LINK_STRIDE(max_size) * (size_t)(depth) + \
     IRQBUS_FRAME_WIRE_SIZE(max_size))

/**
 * What a link has done. The counters wrap at `UINT_MAX`. Until the far end restarts, `earlier +
 * received + unwanted + lost` is what the far end had as `sent + dropped` at the last whole frame.
 */
typedef struct irqbus_link_stats {
    unsigned sent;     /**< Messages that irqbus_link_output() has begun to hand out. */
    unsigned dropped;  /**< Exported messages that found the queue full or were too big. */
    unsigned received; /**< Messages that entered the bus. */
    unsigned lost;     /**< Messages of the far end that never arrived, also those it dropped. */
    unsigned too_big;  /**< Those of `lost` that came whole, but exceed the largest payload. */
    unsigned unwanted; /**< Whole messages of topics that are not imported. */
    unsigned earlier;  /**< Messages of the far end before the first whole frame from it. */
    unsigned damaged;  /**< Runs of bytes that were no frame. One frame may break into several. */
    unsigned unknown;  /**< Sound frames of another version or kind. */
    unsigned restarts; /**< How often the far end has started anew. */
    /** From the far end's last status; 0 if unknown. A 16-bit core reads it in two steps. */
    uint32_t far_fingerprint;
} irqbus_link_stats;

/**
 * Sets up a link over the caller's storage, which must be aligned to #IRQBUS_ALIGN. `wake` may be
 * null. To the far end this is a restart.
 * @retval IRQBUS_OK It is ready, and has no topics.
 * @retval IRQBUS_INVALID A pointer is null, a number is out of range, or the storage is misaligned
 * or smaller than IRQBUS_LINK_STORAGE(). Nothing was written.
 * @cost Linear in the storage.
 * @context Any, while nothing else uses the link. One that had topics must be closed first, unless
 * its bus was set up anew.
 */
IRQBUS_MUST_USE irqbus_status irqbus_link_init(irqbus_link *link, irqbus *bus, size_t max_size,
                                               size_t depth, irqbus_hook *wake, void *context,
                                               void *storage, size_t storage_size);

/**
 * Sends the topic's messages to the far end from now on, beginning with its retained value if it
 * has one. What came in through this link is never sent back, not as a retained value either.
 * @retval IRQBUS_OK The topic is exported, as it may have been before.
 * @retval IRQBUS_INVALID The topic is out of range, or the link is null, or it or its bus was never
 * set up.
 * @retval IRQBUS_BUSY As for irqbus_subscribe(), or the call overlaps another that changes this
 * link's topics.
 * @cost That of irqbus_subscribe(). The link's first topic also registers two callbacks.
 * @context Any.
 */
IRQBUS_INLINE irqbus_status irqbus_link_export(irqbus_link *link, irqbus_topic topic)
{
    return irqbus_endpoint_add((irqbus_endpoint *)link, topic, IRQBUS_EXPORTER);
}

/**
 * Lets the far end's messages of this topic onto the bus. With IRQBUS_CLOCK() they have the time of
 * their arrival. The link subscribes to the topic to keep it from echoing, so irqbus_is_wanted()
 * becomes true for it.
 * @return As irqbus_link_export().
 * @cost That of irqbus_link_export().
 * @context Any.
 */
IRQBUS_INLINE irqbus_status irqbus_link_import(irqbus_link *link, irqbus_topic topic)
{
    return irqbus_endpoint_add((irqbus_endpoint *)link, topic, IRQBUS_WATCHER);
}

/**
 * Takes the link off its bus and forgets its topics, and which retained values it has brought in.
 * What is queued can still be sent.
 * @retval IRQBUS_OK The bus will not touch the link again, so it may be freed or set up anew.
 * @retval IRQBUS_BUSY Messages from it wait for the copier, or the call collided as
 * irqbus_link_export() can. It may have lost its exports already.
 * @retval IRQBUS_INVALID The link is null or was never set up.
 * @cost Linear in the depth and in the number of subscribers.
 * @context Any, but this counts as a call of irqbus_link_input().
 */
IRQBUS_INLINE irqbus_status irqbus_link_close(irqbus_link *link)
{
    return irqbus_endpoint_close((irqbus_endpoint *)link);
}

/**
 * Writes the next bytes to send, for any capacity from 1. They need not end with a frame.
 * @return How many it wrote. Fewer than `capacity` means that there are no more for now. It is 0 if
 * a pointer is null or the link was never set up.
 * @cost Linear in the result, plus the size of each frame that it begins: that is encoded whole.
 * @context Any, one at a time.
 */
IRQBUS_MUST_USE size_t irqbus_link_output(irqbus_link *link, void *bytes, size_t capacity);

/**
 * Takes bytes from the wire, in pieces of any size, and posts each whole message of an imported
 * topic. No input makes it write outside the link or deliver a damaged message.
 * @return How many it took. That is fewer than `size` only while `depth` of its messages wait for
 * the copier: offer the rest again after that has run, or let the far end's messages count as lost.
 * It is 0 if a pointer is null or the link was never set up.
 * @cost A constant for each byte, plus irqbus_post() for each message.
 * @context Any, one at a time.
 */
size_t irqbus_link_input(irqbus_link *link, const void *bytes, size_t size);

/**
 * Tells the far end the fingerprint of the topic table and the ticks of IRQBUS_CLOCK() in a second,
 * now and whenever it asks. Either is 0 if unknown.
 * @retval IRQBUS_OK A status will be sent before the next message.
 * @retval IRQBUS_INVALID The link is null or was never set up.
 * @cost Constant, plus the link's hook.
 * @context Any. On a 16-bit core it must not overlap irqbus_link_output().
 */
irqbus_status irqbus_link_describe(irqbus_link *link, uint32_t fingerprint, uint32_t clock_hz);

/**
 * Marks all frames with a number that differs from the last start's, such as a count of boots. The
 * far end then recognises the restart however many frames are lost.
 * @retval IRQBUS_OK It is set.
 * @retval IRQBUS_INVALID The link has begun to send, is null, or was never set up.
 * @cost Constant.
 * @context Any that does not overlap irqbus_link_output().
 */
irqbus_status irqbus_link_set_run(irqbus_link *link, uint8_t run);

/**
 * Sends a status and asks for the far end's. That brings `lost` up to date at both ends when the
 * last frames were damaged, and fetches `far_fingerprint`.
 * @retval IRQBUS_OK A status will be sent, after one waiting message at most. Asks and answers take
 * turns with messages, so no rate of calls keeps those off the wire.
 * @retval IRQBUS_INVALID The link is null or was never set up.
 * @cost Constant, plus the link's hook.
 * @context Any.
 */
irqbus_status irqbus_link_ask(irqbus_link *link);

/**
 * Reads a link's statistics, each whole but not all at one instant.
 * @return The counts since it was defined or set up; zeros if it is null or was never set up.
 * @cost Constant.
 * @context Any.
 */
irqbus_link_stats irqbus_link_get_stats(const irqbus_link *link);

IRQBUS_END_C

#endif
