// The way in: from a publisher's ring of envelopes to the input queue.
#ifndef IRQBUS_DETAIL_SEND_H
#define IRQBUS_DETAIL_SEND_H

#include <irqbus/detail/wake.h>

IRQBUS_BEGIN_C

// Counts a refusal and returns `cause`, or IRQBUS_INVALID if there is no publisher to count it at.
irqbus_status irqbus_refuse(irqbus_publisher *publisher, irqbus_status cause);

#if IRQBUS_STATS
void irqbus_note_accepted(const irqbus_publisher *publisher, irqbus_position *position,
                          unsigned char *envelopes);
#endif

// False only under LEVELS, when too many are nested.
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
IRQBUS_MUST_USE bool irqbus_input_push(irqbus *bus, irqbus_envelope *envelope);
#else
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_input_push(irqbus *bus, irqbus_envelope *envelope)
{
    return irqbus_queue_enqueue(&bus->queue, &envelope->node);
}
#endif

// Whether a push from this context will succeed. Whoever interrupts us restores the levels.
IRQBUS_INLINE bool irqbus_input_has_room(const irqbus *bus)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    return IRQBUS_LOAD(bus->sorter.nesting) < IRQBUS_MAX_NESTING &&
           IRQBUS_LOAD(bus->queue.nesting) < IRQBUS_MAX_NESTING;
#else
    (void)bus;
    return true;
#endif
}

// An acquire, as a handler or thread may publish while irqbus_init() is at work.
IRQBUS_INLINE bool irqbus_is_set_up(const irqbus *bus)
{
    const char *layout;
    IRQBUS_ACQUIRE(layout, bus->layout);
    return layout != NULL;
}

IRQBUS_INLINE bool irqbus_is_publishable(irqbus_topic topic, const void *data, size_t size)
{
    return topic < IRQBUS_TOPICS && (data || size == 0);
}

IRQBUS_INLINE irqbus_status irqbus_why_taken(unsigned tag)
{
    return tag == IRQBUS_TAG_LOANED ? IRQBUS_BUSY : IRQBUS_FULL;
}

IRQBUS_INLINE irqbus_shared_ring *irqbus_next_ring(const irqbus_publisher *common,
                                                   irqbus_shared_ring *ring)
{
    const size_t envelopes = (size_t)(common->last + common->stride);
    return (irqbus_shared_ring *)irqbus_offset(ring, IRQBUS_SHARED_RING_SIZE + envelopes);
}

// Sends the filled envelope at `offset`, where the ring stands. The caller holds the ring.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_send(const irqbus_publisher *publisher, irqbus *bus,
                                               irqbus_position *position, ptrdiff_t offset,
                                               irqbus_envelope *envelope, unsigned tag)
{
    ptrdiff_t next = offset - publisher->stride;
    if (IRQBUS_LIKELY(next < 0)) { // not so, but this keeps the worst case free of jumps
        next = publisher->last;
    }
    position->offset = next;
    IRQBUS_SET_ORIGIN(envelope, publisher);
    IRQBUS_STORE(envelope->tag, tag);
    if (!irqbus_input_push(bus, envelope)) {
        IRQBUS_STORE(envelope->tag, 0);
        position->offset = offset;
        return false;
    }
    IRQBUS_IF_STATS(irqbus_note_accepted(publisher, position, (unsigned char *)envelope - offset));
    return true;
}

// Copies a payload to the next envelope and sends it. The caller holds the ring.
IRQBUS_INLINE irqbus_status irqbus_fill_and_send(const irqbus_publisher *publisher, irqbus *bus,
                                                 irqbus_position *position,
                                                 unsigned char *envelopes, irqbus_topic topic,
                                                 const void *data, size_t size)
{
    if (IRQBUS_UNLIKELY(!irqbus_is_set_up(bus))) {
        return IRQBUS_INVALID;
    }
    ptrdiff_t offset = position->offset;
    irqbus_envelope *envelope = (irqbus_envelope *)irqbus_offset(envelopes, (size_t)offset);
    irqbus_prefetch(envelope, IRQBUS_NEWER);
    unsigned tag;
    IRQBUS_ACQUIRE(tag, envelope->tag); // the copier has finished with the payload
    if (IRQBUS_UNLIKELY(tag != 0)) {
        return irqbus_why_taken(tag);
    }
    irqbus_copy_in(irqbus_envelope_payload(envelope), data, size);
    return irqbus_send(publisher, bus, position, offset, envelope, irqbus_tag(topic, size))
               ? IRQBUS_OK
               : IRQBUS_TOO_DEEP;
}

// After the ring is released: the hook may run the copier, whose callbacks may use this publisher.
IRQBUS_INLINE irqbus_status irqbus_conclude(irqbus_publisher *publisher, irqbus *bus,
                                            irqbus_status status)
{
    if (IRQBUS_UNLIKELY(status != IRQBUS_OK)) {
        return irqbus_refuse(publisher, status);
    }
    irqbus_wake_copier(bus);
    return IRQBUS_OK;
}

IRQBUS_INLINE irqbus_status irqbus_publish_inline(irqbus_publisher *publisher, irqbus_topic topic,
                                                  const void *data, size_t size)
{
    if (IRQBUS_UNLIKELY(!publisher || !irqbus_is_publishable(topic, data, size))) {
        return irqbus_refuse(publisher, IRQBUS_INVALID);
    }
    unsigned limit;
    IRQBUS_SWAP(limit, publisher->limit, 0);
    irqbus *bus = publisher->bus;
    irqbus_status status = IRQBUS_TOO_BIG;
    if (IRQBUS_LIKELY(size < limit)) {
        status = irqbus_fill_and_send(publisher, bus, &publisher->position, publisher->envelopes,
                                      topic, data, size);
    } else if (limit == 0) {
        return irqbus_refuse(publisher, IRQBUS_BUSY);
    }
    IRQBUS_RELEASE(publisher->limit, limit);
    return irqbus_conclude(publisher, bus, status);
}

IRQBUS_END_C

#endif
