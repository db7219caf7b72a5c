// The steps of IRQBUS_DROP_OLDEST that fixed and packed queues share. irqbus_hold() is the other
// half of the handshake.
#ifndef IRQBUS_DETAIL_TAKE_BACK_H
#define IRQBUS_DETAIL_TAKE_BACK_H

#include <irqbus/detail/put.h>
#include <irqbus/detail/release.h>

// The queue's counters at one moment. The messages from `held` to `written` are the copier's.
typedef struct irqbus_counts {
    unsigned consumed;
    unsigned held;
    unsigned written;
} irqbus_counts;

// Keeps the reader from holding any more messages, until irqbus_show_unheld().
IRQBUS_INLINE irqbus_counts irqbus_hide_unheld(irqbus_subscriber *subscriber)
{
    irqbus_counts counts;
    counts.written = IRQBUS_LOAD(subscriber->copier.written);
    // Below `consumed`, so that a count can tell this from an empty queue.
    IRQBUS_RELEASE(subscriber->copier.written, IRQBUS_LOAD(subscriber->reader.consumed) - 1);
    IRQBUS_FENCE();
    // `held` first: from now on `consumed` cannot pass it.
    IRQBUS_ACQUIRE(counts.held, subscriber->reader.held);
    IRQBUS_ACQUIRE(counts.consumed, subscriber->reader.consumed);
    return counts;
}

IRQBUS_INLINE void irqbus_show_unheld(irqbus_subscriber *subscriber, unsigned written)
{
    IRQBUS_RELEASE(subscriber->copier.written, written); // after the slots and `read`
}

// Counts the message in `slot` as lost, for the one behind it to report: `next`, or if there is
// none the one about to be put.
IRQBUS_INLINE void irqbus_lose_slot(irqbus_subscriber *subscriber, const irqbus_slot *slot,
                                    bool has_next, irqbus_slot *next)
{
    const unsigned lost = irqbus_slot_lost(slot) + 1;
    if (has_next) {
        irqbus_slot_add_lost(next, lost);
    } else {
        subscriber->copier.gap += lost;
        subscriber->capacity = 0;
    }
    irqbus_increment(&subscriber->copier.lost);
    IRQBUS_IF_STATS(
        IRQBUS_STORE(subscriber->copier.delivered, IRQBUS_LOAD(subscriber->copier.delivered) - 1));
}

// Notes that a reference was dropped, for irqbus_tell_owners().
IRQBUS_INLINE void irqbus_evict(const irqbus_subscriber *subscriber, irqbus_message *message)
{
    irqbus_release_later(message, &IRQBUS_LOAD(subscriber->bus)->retention.evicted);
}

// Once the queue is in order again. Inside a call that subscribes, this is left to the copier.
IRQBUS_INLINE void irqbus_tell_owners(const irqbus_subscriber *subscriber)
{
    irqbus *bus = IRQBUS_LOAD(subscriber->bus);
    irqbus_node *evicted = bus->retention.evicted;
    if (evicted && !bus->retention.is_giving) {
        bus->retention.evicted = NULL;
        irqbus_return_messages(evicted);
    }
}

#endif
