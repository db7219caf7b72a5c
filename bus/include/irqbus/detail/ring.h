// The way out: every read holds a message, looks at its slot, and may then free it.
#ifndef IRQBUS_DETAIL_RING_H
#define IRQBUS_DETAIL_RING_H

#include <irqbus/detail/objects.h>

IRQBUS_BEGIN_C

// The slot `n` places after this one, for up to a whole turn of the ring.
irqbus_slot *irqbus_slot_ahead(const irqbus_config *config, irqbus_slot *slot, size_t n);

// The rest of a receive, for a message that is too big or by reference, or whose tag has the flag.
irqbus_status irqbus_receive_marked(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                    irqbus_info *info);

// Unwraps a slot whose tag has the flag, and gives it its link back in place of a loss count.
irqbus_slot *irqbus_relink(const irqbus_config *config, irqbus_slot *slot);

// Consumes all that is unread, without calling a hook. Returns the messages by reference that this
// was the last reader of, as a list for irqbus_return_messages(). Adds their losses to `*lost`.
irqbus_node *irqbus_drop_unread(irqbus_subscriber *subscriber, unsigned *lost);

// Where the next slot begins, if this one has `size` bytes.
IRQBUS_INLINE irqbus_slot *irqbus_slot_beyond(const irqbus_config *config, irqbus_slot *slot,
                                              size_t size)
{
    unsigned char *next = (unsigned char *)slot + size;
    return (irqbus_slot *)irqbus_offset(next > config->last ? config->first : next, 0);
}

IRQBUS_INLINE irqbus_slot *irqbus_slot_after(const irqbus_config *config, irqbus_slot *slot)
{
    return irqbus_slot_beyond(config, slot, config->stride);
}

IRQBUS_INLINE irqbus_slot *irqbus_packed_after(const irqbus_config *config, irqbus_slot *slot)
{
    return irqbus_slot_beyond(config, slot, irqbus_packed_size(slot->tag));
}

// In a packed queue, a message that did not fit before the end has left a mark in its place.
IRQBUS_INLINE irqbus_slot *irqbus_unwrap(const irqbus_config *config, irqbus_slot *slot)
{
    const bool is_mark = slot->tag == IRQBUS_TAG_WRAP && (sizeof(unsigned) > 2 || config->packing);
    return is_mark ? (irqbus_slot *)irqbus_offset(config->first, 0) : slot;
}

IRQBUS_INLINE irqbus_packed_state *irqbus_packed_state_of(const irqbus_config *config)
{
    return (irqbus_packed_state *)irqbus_offset(
        config->first - IRQBUS_ALIGNED_SIZE(irqbus_packed_state), 0);
}

// For the holder of the bus's lock.
IRQBUS_INLINE unsigned irqbus_unread(const irqbus_subscriber *subscriber)
{
    unsigned consumed;
    IRQBUS_ACQUIRE(consumed, subscriber->reader.consumed); // the reader has left those slots
    return IRQBUS_LOAD(subscriber->copier.written) - consumed;
}

// Likewise. The queue then looks full, so that the next put reports the gap.
IRQBUS_INLINE void irqbus_lose(irqbus_subscriber *subscriber, unsigned count)
{
    subscriber->capacity = 0;
    subscriber->copier.gap += count;
    IRQBUS_STORE(subscriber->copier.lost, IRQBUS_LOAD(subscriber->copier.lost) + count);
}

IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_lock_reader(irqbus_subscriber *subscriber)
{
#if IRQBUS_HAS_USUAL_READER
    irqbus_reader_side *reader = &subscriber->reader;
    IRQBUS_TASK_LOCK();
    const bool is_free = !(IRQBUS_LOAD(reader->is_locking) | IRQBUS_LOAD(reader->lock));
    if (IRQBUS_LIKELY(is_free)) {
        IRQBUS_STORE(reader->lock, 1);
    }
    IRQBUS_TASK_UNLOCK();
    IRQBUS_BARRIER();
    return is_free;
#elif IRQBUS_STATS || IRQBUS_OS
    return irqbus_try_lock(&subscriber->reader.lock);
#else
    (void)subscriber;
    return true;
#endif
}

IRQBUS_INLINE void irqbus_unlock_reader(irqbus_subscriber *subscriber)
{
#if IRQBUS_STATS || IRQBUS_OS
    irqbus_unlock(&subscriber->reader.lock);
#else
    (void)subscriber;
#endif
}

IRQBUS_INLINE bool irqbus_is_written(const irqbus_subscriber *subscriber, unsigned end)
{
    unsigned written;
    IRQBUS_ACQUIRE(written, subscriber->copier.written); // the slots before it are complete
    return !irqbus_is_before(written, end);
}

// Holds the unread messages up to the n-th, if there are that many. `*end` is the count after it.
//
// The reader raises `held` and then looks at `written` again. A copier that wants to drop a message
// lowers `written` and then looks at `held`. So it never drops one that the reader goes on to use.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_hold(irqbus_subscriber *subscriber, unsigned n,
                                               unsigned *end)
{
    const unsigned consumed = IRQBUS_LOAD(subscriber->reader.consumed);
    const unsigned held = IRQBUS_LOAD(subscriber->reader.held);
    *end = consumed + n + 1;
    IRQBUS_KEEP(*end);
    if (n == 0 ? held != consumed : held - consumed > n) {
        return true;
    }
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    // Where nothing is taken back, holding all there is spares a look at the copier's cache line.
    if (subscriber->config && subscriber->config->policy != IRQBUS_DROP_OLDEST) {
        unsigned written;
        IRQBUS_ACQUIRE(written, subscriber->copier.written);
        IRQBUS_STORE(subscriber->reader.held, written);
        return written - consumed > n;
    }
#endif
    // Looking first saves a fence, and a hold on messages that we will not get. Without that, the
    // hold may keep one that comes meanwhile from being dropped, so we look again afterwards and
    // take it.
    bool is_there =
        (n == 0 && IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC) || irqbus_is_written(subscriber, *end);
    for (; is_there; is_there = irqbus_is_written(subscriber, *end)) {
        IRQBUS_RELEASE(subscriber->reader.held, *end);
        IRQBUS_FENCE();
        if (IRQBUS_LIKELY(irqbus_is_written(subscriber, *end))) {
            return true;
        }
        IRQBUS_RELEASE(subscriber->reader.held, held);
    }
    return false;
}

// Begins a read. After IRQBUS_OK the caller must end it, with or without freeing the oldest slot.
IRQBUS_INLINE irqbus_status irqbus_begin_read(irqbus_subscriber *subscriber, unsigned n,
                                              unsigned *end)
{
    if (IRQBUS_UNLIKELY(!subscriber)) {
        return IRQBUS_INVALID;
    }
    if (IRQBUS_UNLIKELY(!irqbus_lock_reader(subscriber))) {
        return IRQBUS_BUSY;
    }
    if (IRQBUS_LIKELY(irqbus_hold(subscriber, n, end))) {
        return IRQBUS_OK;
    }
    irqbus_unlock_reader(subscriber);
    return subscriber->config ? IRQBUS_EMPTY : IRQBUS_INVALID;
}

// Ends a read that has made room.
//
// The reader makes room and then looks for a copier that it holds up. That copier says so and then
// looks for room again. So either it goes on, or it is woken.
IRQBUS_INLINE void irqbus_end_read(irqbus_subscriber *subscriber)
{
    irqbus_unlock_reader(subscriber);
    if (IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC && subscriber->config->policy == IRQBUS_LOSSLESS) {
        IRQBUS_FENCE();
    }
    void (*resume)(irqbus_subscriber *);
    IRQBUS_ACQUIRE(resume, subscriber->resume);
    if (IRQBUS_UNLIKELY(resume)) {
        resume(subscriber);
    }
}

// One store frees the oldest slot, which `read` has left, and ends the hold on it.
IRQBUS_INLINE void irqbus_free_slot(irqbus_subscriber *subscriber, unsigned end)
{
    IRQBUS_RELEASE(subscriber->reader.consumed, end);
    irqbus_end_read(subscriber);
}

// `header` is a slot or an envelope.
#define IRQBUS_DESCRIBE(info, header, its_tag, its_size, its_lost) \
    do {                                                           \
        if (info) {                                                \
            (info)->topic = irqbus_tag_topic(its_tag);             \
            (info)->size = (its_size);                             \
            (info)->lost = (its_lost);                             \
            IRQBUS_COPY_ORIGIN(info, header);                      \
        }                                                          \
    } while (0)

// A payload as a subscriber sees it.
typedef struct irqbus_view {
    const void *payload;
    size_t size;
} irqbus_view;

IRQBUS_INLINE irqbus_view irqbus_open_slot(const irqbus_subscriber *subscriber, irqbus_slot *slot,
                                           irqbus_info *info)
{
    unsigned tag = slot->tag;
    unsigned lost = irqbus_tag_lost(tag);
    if (IRQBUS_UNLIKELY(tag & IRQBUS_TAG_LONG_LOSS)) {
        slot = irqbus_unwrap(subscriber->config, slot);
        lost = irqbus_slot_lost(slot);
        tag = irqbus_tag_without_flag(slot->tag);
    }
    irqbus_view view = {irqbus_slot_payload(slot), irqbus_tag_size(tag)};
    if (IRQBUS_UNLIKELY(view.size > SIZE_MAX / 2)) { // by reference
        const irqbus_message *message = *(const irqbus_reference *)view.payload;
        view.payload = message->data;
        view.size = message->size;
    }
    IRQBUS_ASSUME(view.payload != NULL);
    IRQBUS_DESCRIBE(info, slot, tag, view.size, lost);
    return view;
}

// Consumes the oldest message, whatever it is, and ends the read.
IRQBUS_INLINE void irqbus_leave_slot(irqbus_subscriber *subscriber, unsigned end)
{
    irqbus_slot *slot = subscriber->reader.read;
    unsigned tag = slot->tag;
    if (IRQBUS_UNLIKELY(tag & IRQBUS_TAG_LONG_LOSS)) {
        slot = irqbus_relink(subscriber->config, slot);
        tag = irqbus_tag_without_flag(slot->tag);
    }
    subscriber->reader.read = slot->as.next;
    if (IRQBUS_UNLIKELY(tag >> IRQBUS_SIZE_SHIFT == 0)) {
        irqbus_message *message = *(irqbus_reference *)irqbus_slot_payload(slot);
        message->methods->consume(subscriber, message, end);
    } else {
        irqbus_free_slot(subscriber, end);
    }
}

// The rest of a peek, once the message is held.
IRQBUS_INLINE const void *irqbus_peek_held(irqbus_subscriber *subscriber, size_t n,
                                           irqbus_info *info)
{
    irqbus_slot *slot = subscriber->reader.read;
    if (n != 0) {
        slot = irqbus_slot_ahead(subscriber->config, slot, n);
    }
    const void *payload = irqbus_open_slot(subscriber, slot, info).payload;
    irqbus_unlock_reader(subscriber);
    return payload;
}

IRQBUS_INLINE const void *irqbus_peek_inline(irqbus_subscriber *subscriber, size_t n,
                                             irqbus_info *info)
{
    unsigned end;
    if (n > IRQBUS_MAX_DEPTH || irqbus_begin_read(subscriber, (unsigned)n, &end) != IRQBUS_OK) {
        return NULL;
    }
    return irqbus_peek_held(subscriber, n, info);
}

IRQBUS_INLINE irqbus_status irqbus_consume_inline(irqbus_subscriber *subscriber)
{
    unsigned end;
    irqbus_status status = irqbus_begin_read(subscriber, 0, &end);
    if (IRQBUS_LIKELY(status == IRQBUS_OK)) {
        irqbus_leave_slot(subscriber, end);
    }
    return status;
}

// The rest of a receive, once the message is held.
IRQBUS_INLINE irqbus_status irqbus_receive_held(irqbus_subscriber *subscriber, unsigned end,
                                                void *buffer, size_t capacity, irqbus_info *info)
{
    irqbus_slot *slot = subscriber->reader.read;
    const irqbus_header header = irqbus_read_header(slot);
    // The compiler knows the capacity but not the size, which is often the same.
    if (irqbus_is_short_copy(buffer, capacity) && capacity <= IRQBUS_MAX_PAYLOAD &&
        IRQBUS_LIKELY(header.tag >> IRQBUS_SIZE_SHIFT == capacity + 1)) {
        subscriber->reader.read = header.next;
        IRQBUS_DESCRIBE(info, slot, header.tag, capacity, irqbus_tag_lost(header.tag));
        irqbus_copy_short_out(buffer, header.payload, capacity);
    } else if (IRQBUS_LIKELY(irqbus_tag_size(header.tag) <=
                             IRQBUS_SMALLER(capacity, IRQBUS_MAX_PAYLOAD))) {
        const size_t size = irqbus_tag_size(header.tag);
        subscriber->reader.read = header.next;
        IRQBUS_DESCRIBE(info, slot, header.tag, size, irqbus_tag_lost(header.tag));
        irqbus_copy(buffer, header.payload, size);
    } else {
        return irqbus_receive_marked(subscriber, buffer, capacity, info);
    }
    irqbus_free_slot(subscriber, end);
    return IRQBUS_OK;
}

IRQBUS_INLINE irqbus_status irqbus_receive_inline(irqbus_subscriber *subscriber, void *buffer,
                                                  size_t capacity, irqbus_info *info)
{
    unsigned end;
    irqbus_status status =
        buffer || capacity == 0 ? irqbus_begin_read(subscriber, 0, &end) : IRQBUS_INVALID;
    if (IRQBUS_UNLIKELY(status != IRQBUS_OK)) {
        return status;
    }
    return irqbus_receive_held(subscriber, end, buffer, capacity, info);
}

IRQBUS_END_C

#endif
