// A publisher's ring of envelopes, and the inline path through it.
#ifndef IRQBUS_DETAIL_PUBLISHER_H
#define IRQBUS_DETAIL_PUBLISHER_H

#include <irqbus/detail/copy.h>
#include <irqbus/detail/core.h>
#include <irqbus/detail/tally.h>

IRQBUS_BEGIN_C

// The tag of an envelope that is out on loan.
#define IRQBUS_LOANED IRQBUS_SPECIAL

// Where a ring stands. Offsets run downward, so that the subtraction itself finds the wrap.
typedef struct IRQBUS_MAY_ALIAS irqbus_position {
    ptrdiff_t offset;
#if IRQBUS_STATS
    volatile unsigned accepted;
    volatile unsigned high_water;
#endif
} irqbus_position;

struct irqbus_publisher {
    // The largest payload plus one, and zero while in use: one comparison tests size and lock.
    IRQBUS_OWN_LINE volatile unsigned key;
    irqbus_position position;
    ptrdiff_t stride;
    ptrdiff_t last; // the offset of the last envelope
    unsigned char *envelopes;
    irqbus *bus;
    irqbus_tally refused;
    const char *layout;
};

// clang-format off
#define IRQBUS_PUBLISHER_INITIALIZER(bus, max_size, depth, envelopes) \
    {(unsigned)(max_size) + 1, {0 IRQBUS_IF_STATS(, 0, 0)}, \
     (ptrdiff_t)IRQBUS_ENVELOPE_STRIDE(max_size), \
     (ptrdiff_t)(IRQBUS_ENVELOPE_STRIDE(max_size) * ((size_t)(depth) - 1)), \
     envelopes, &(bus), {0, NULL}, &irqbus_layout}

#define IRQBUS_DETAIL_STORAGE(name, size) \
    static struct { IRQBUS_OWN_LINE IRQBUS_ALIGNAS(IRQBUS_ALIGN) unsigned char bytes[size]; } name

#define IRQBUS_DETAIL_PUBLISHER(linkage, name, bus, max_size, depth) \
    IRQBUS_REQUIRE_SLOTS(max_size, depth, 1); \
    IRQBUS_DETAIL_STORAGE(irqbus_storage_##name, IRQBUS_PUBLISHER_STORAGE(max_size, depth)); \
    linkage irqbus_publisher name = \
        IRQBUS_PUBLISHER_INITIALIZER(bus, max_size, depth, irqbus_storage_##name.bytes)
// clang-format on

// Counts a refusal and returns `cause`, or IRQBUS_INVALID if there is no publisher to count it at.
#define irqbus_refuse IRQBUS_VERSIONED(irqbus_refuse)
irqbus_status irqbus_refuse(irqbus_publisher *publisher, irqbus_status cause);

#if IRQBUS_STATS
void irqbus_note_accepted(const irqbus_publisher *publisher, irqbus_position *position,
                          unsigned char *envelopes);
#endif

IRQBUS_INLINE bool irqbus_is_publishable(irqbus_topic topic, const void *data, size_t size)
{
    return topic < IRQBUS_TOPICS && (data || size == 0);
}

IRQBUS_INLINE irqbus_status irqbus_why_taken(unsigned tag)
{
    return tag == IRQBUS_LOANED ? IRQBUS_BUSY : IRQBUS_FULL;
}

// After the ring is released: the hook may run the copier, whose callbacks may use this publisher.
IRQBUS_INLINE irqbus_status irqbus_conclude(irqbus_publisher *publisher, irqbus_status status)
{
    if (IRQBUS_UNLIKELY(status != IRQBUS_OK)) {
        return irqbus_refuse(publisher, status);
    }
    irqbus_wake_copier(publisher->bus);
    return IRQBUS_OK;
}

// Sends the filled envelope at `offset`, where the ring stands. The caller holds the ring.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_send(const irqbus_publisher *publisher,
                                               irqbus_position *position, ptrdiff_t offset,
                                               irqbus_envelope *envelope, unsigned tag)
{
    ptrdiff_t next = offset - publisher->stride;
    if (IRQBUS_LIKELY(next < 0)) { // not so, but this keeps the worst case free of jumps
        next = publisher->last;
    }
    position->offset = next;
    IRQBUS_STORE(envelope->tag, tag);
    if (!irqbus_input_push(publisher->bus, envelope)) {
        IRQBUS_STORE(envelope->tag, 0);
        position->offset = offset;
        return false;
    }
    IRQBUS_IF_STATS(irqbus_note_accepted(publisher, position, (unsigned char *)envelope - offset));
    return true;
}

// Copies a payload to the next envelope and sends it. The caller holds the ring.
IRQBUS_INLINE irqbus_status irqbus_fill_and_send(const irqbus_publisher *publisher,
                                                 irqbus_position *position,
                                                 unsigned char *envelopes, irqbus_topic topic,
                                                 const void *data, size_t size)
{
    ptrdiff_t offset = position->offset;
    irqbus_envelope *envelope = (irqbus_envelope *)irqbus_offset(envelopes, (size_t)offset);
    irqbus_prefetch(envelope, IRQBUS_NEWER);
    unsigned tag;
    IRQBUS_ACQUIRE(tag, envelope->tag);
    if (tag != 0) {
        return irqbus_why_taken(tag);
    }
    irqbus_copy_in(irqbus_offset(envelope, IRQBUS_ENVELOPE_SIZE), data, size);
    return irqbus_send(publisher, position, offset, envelope, irqbus_tag(topic, size))
               ? IRQBUS_OK
               : IRQBUS_TOO_DEEP;
}

IRQBUS_INLINE irqbus_status irqbus_publish_inline(irqbus_publisher *publisher, irqbus_topic topic,
                                                  const void *data, size_t size)
{
    if (IRQBUS_UNLIKELY(!publisher || !irqbus_is_publishable(topic, data, size))) {
        return irqbus_refuse(publisher, IRQBUS_INVALID);
    }
    unsigned key;
    IRQBUS_SWAP(key, publisher->key, 0);
    irqbus_status status = IRQBUS_TOO_BIG;
    if (IRQBUS_LIKELY(size < key)) {
        status = irqbus_fill_and_send(publisher, &publisher->position, publisher->envelopes, topic,
                                      data, size);
    } else if (key == 0) {
        return irqbus_refuse(publisher, IRQBUS_BUSY);
    }
    IRQBUS_RELEASE(publisher->key, key);
    return irqbus_conclude(publisher, status);
}

IRQBUS_END_C

#endif
