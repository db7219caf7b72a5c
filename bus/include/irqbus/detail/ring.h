// The way out: every read holds a message, looks at its slot, and may then free it.
#ifndef IRQBUS_DETAIL_RING_H
#define IRQBUS_DETAIL_RING_H

#include <irqbus/detail/objects.h>

IRQBUS_BEGIN_C

// The slot `n` places after this one, for up to a whole turn of the ring.
irqbus_slot *irqbus_slot_ahead(const irqbus_config *config, irqbus_slot *slot, size_t n);

// The rest of a consume or a receive, for a slot that is marked: after a loss, or by reference.
void irqbus_consume_marked(irqbus_subscriber *subscriber);
irqbus_status irqbus_receive_marked(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                    irqbus_info *info);

// Wakes a copier that this subscriber holds up.
void irqbus_lift_back_pressure(irqbus_subscriber *subscriber);

// Consumes all that is unread, without calling a hook. Returns the messages by reference that this
// was the last reader of, as a list for irqbus_return_messages(). Adds their losses to `*lost`.
irqbus_node *irqbus_drop_unread(irqbus_subscriber *subscriber, unsigned *lost);

IRQBUS_INLINE irqbus_slot *irqbus_slot_after(const irqbus_config *config, irqbus_slot *slot)
{
    return (irqbus_slot *)((unsigned char *)slot == config->last
                               ? (void *)config->first
                               : irqbus_offset(slot, config->stride));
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

// Between a store of the reader's and a load of the copier's field. Only one policy needs each.
IRQBUS_INLINE void irqbus_fence_for(const irqbus_subscriber *subscriber, irqbus_policy policy)
{
    if (IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC && subscriber->config->policy == policy) {
        IRQBUS_FENCE();
    }
}

IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_lock_reader(irqbus_subscriber *subscriber)
{
#if IRQBUS_STATS
    return irqbus_try_lock(&subscriber->reader.lock);
#else
    (void)subscriber;
    return true;
#endif
}

IRQBUS_INLINE void irqbus_unlock_reader(irqbus_subscriber *subscriber)
{
    IRQBUS_IF_STATS(irqbus_unlock(&subscriber->reader.lock));
    (void)subscriber;
}

IRQBUS_INLINE bool irqbus_is_written(const irqbus_subscriber *subscriber, unsigned end)
{
    unsigned written;
    IRQBUS_ACQUIRE(written, subscriber->copier.written); // the slots before it are complete
    return !irqbus_is_before(written, end);
}

// Holds the unread messages up to the n-th, if there are that many. `consumed` is the reader's.
//
// The reader raises `held` and then looks at `written` again. A copier that wants to drop a message
// lowers `written` and then looks at `held`. So it never drops one that the reader goes on to use.
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_hold(irqbus_subscriber *subscriber, unsigned consumed,
                                               unsigned n)
{
    const unsigned held = IRQBUS_LOAD(subscriber->reader.held);
    if (n == 0 ? held != consumed : held - consumed > n) {
        return true;
    }
    const unsigned end = consumed + n + 1;
    if (!irqbus_is_written(subscriber, end)) {
        return false;
    }
    IRQBUS_RELEASE(subscriber->reader.held, end);
    irqbus_fence_for(subscriber, IRQBUS_DROP_OLDEST);
    if (IRQBUS_UNLIKELY(!irqbus_is_written(subscriber, end))) {
        IRQBUS_RELEASE(subscriber->reader.held, held);
        return false;
    }
    return true;
}

// Begins a read. After IRQBUS_OK the caller must end it, with or without freeing the oldest slot.
IRQBUS_INLINE irqbus_status irqbus_begin_read(irqbus_subscriber *subscriber, unsigned n,
                                              unsigned *consumed)
{
    if (IRQBUS_UNLIKELY(!subscriber)) {
        return IRQBUS_INVALID;
    }
    if (IRQBUS_UNLIKELY(!irqbus_lock_reader(subscriber))) {
        return IRQBUS_BUSY;
    }
    *consumed = IRQBUS_LOAD(subscriber->reader.consumed);
    if (IRQBUS_LIKELY(irqbus_hold(subscriber, *consumed, n))) {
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
    irqbus_fence_for(subscriber, IRQBUS_LOSSLESS);
    irqbus_flag holds_up_copier;
    IRQBUS_ACQUIRE(holds_up_copier,
                   subscriber->holds_up_copier); // and the message that it holds up
    if (IRQBUS_UNLIKELY(holds_up_copier)) {
        irqbus_lift_back_pressure(subscriber);
    }
}

// One store frees the oldest slot, which `read` has left, and ends the hold on it.
IRQBUS_INLINE void irqbus_free_slot(irqbus_subscriber *subscriber, unsigned consumed)
{
    IRQBUS_RELEASE(subscriber->reader.consumed, consumed + 1);
    irqbus_end_read(subscriber);
}

IRQBUS_INLINE void irqbus_describe(irqbus_info *info, unsigned tag, size_t size, unsigned lost)
{
    if (info) {
        info->topic = irqbus_tag_topic(tag);
        info->size = size;
        info->lost = lost;
    }
}

// A payload as a subscriber sees it.
typedef struct irqbus_view {
    const void *payload;
    size_t size;
} irqbus_view;

IRQBUS_INLINE irqbus_view irqbus_open_slot(irqbus_slot *slot, irqbus_info *info)
{
    const unsigned tag = slot->tag;
    irqbus_view view = {irqbus_slot_payload(slot), irqbus_tag_size(irqbus_tag_without_flag(tag))};
    if (IRQBUS_UNLIKELY(irqbus_tag_is_reference(tag))) {
        const irqbus_message *message = *(const irqbus_reference *)view.payload;
        view.payload = message->data;
        view.size = message->size;
    }
    irqbus_describe(info, tag, view.size, irqbus_slot_lost(slot));
    return view;
}

IRQBUS_INLINE const void *irqbus_peek_inline(irqbus_subscriber *subscriber, size_t n,
                                             irqbus_info *info)
{
    unsigned consumed;
    if (n > IRQBUS_MAX_DEPTH ||
        irqbus_begin_read(subscriber, (unsigned)n, &consumed) != IRQBUS_OK) {
        return NULL;
    }
    irqbus_slot *slot = subscriber->reader.read;
    if (n != 0) {
        slot = irqbus_slot_ahead(subscriber->config, slot, n);
    }
    const void *payload = irqbus_open_slot(slot, info).payload;
    irqbus_unlock_reader(subscriber);
    return payload;
}

IRQBUS_INLINE irqbus_status irqbus_consume_inline(irqbus_subscriber *subscriber)
{
    unsigned consumed;
    irqbus_status status = irqbus_begin_read(subscriber, 0, &consumed);
    if (IRQBUS_UNLIKELY(status != IRQBUS_OK)) {
        return status;
    }
    irqbus_slot *slot = subscriber->reader.read;
    if (IRQBUS_LIKELY(irqbus_tag_is_plain(slot->tag))) {
        subscriber->reader.read = slot->as.next;
        irqbus_free_slot(subscriber, consumed);
    } else {
        irqbus_consume_marked(subscriber);
    }
    return IRQBUS_OK;
}

IRQBUS_INLINE irqbus_status irqbus_receive_inline(irqbus_subscriber *subscriber, void *buffer,
                                                  size_t capacity, irqbus_info *info)
{
    unsigned consumed;
    irqbus_status status =
        buffer || capacity == 0 ? irqbus_begin_read(subscriber, 0, &consumed) : IRQBUS_INVALID;
    if (IRQBUS_UNLIKELY(status != IRQBUS_OK)) {
        return status;
    }
    irqbus_slot *slot = subscriber->reader.read;
    const unsigned tag = slot->tag;
    const size_t size = irqbus_tag_size(tag);
    if (IRQBUS_UNLIKELY(size > IRQBUS_SMALLER(capacity, IRQBUS_MAX_PAYLOAD))) {
        return irqbus_receive_marked(subscriber, buffer, capacity, info);
    }
    subscriber->reader.read = slot->as.next;
    irqbus_describe(info, tag, size, 0);
    irqbus_copy_out(buffer, capacity, irqbus_slot_payload(slot), size);
    irqbus_free_slot(subscriber, consumed);
    return IRQBUS_OK;
}

IRQBUS_END_C

#endif
