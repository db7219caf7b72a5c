// IRQBUS_DROP_OLDEST in a packed queue, where one message may have to push out several.
#include <irqbus/detail/packed.h>
#include <irqbus/detail/take_back.h>

// Lays the `count` messages at `from` out anew from `to` on, and returns the place behind them. It
// touches them only if `moves`. No message goes further on than it was, so none is overwritten.
static irqbus_slot *close_up(const irqbus_config *config, irqbus_slot *to, irqbus_slot *from,
                             unsigned count, bool moves)
{
    for (; count != 0; count--) {
        irqbus_slot *slot = irqbus_unwrap(config, from);
        const size_t size = irqbus_packed_size(slot->tag);
        from = irqbus_packed_after(config, slot);
        if (irqbus_bytes_to_end(config, to) < size) {
            if (moves) {
                to->tag = IRQBUS_TAG_WRAP;
            }
            to = irqbus_offset(config->first, 0);
        }
        irqbus_slot *next = irqbus_slot_beyond(config, to, size);
        if (moves && to != slot) {
            // Upward, as the two may overlap. Only the payload is made of whole blocks.
            *to = *slot;
            irqbus_copy_blocks(irqbus_slot_payload(to), irqbus_slot_payload(slot),
                               irqbus_offset(slot, size));
            if (!(to->tag & IRQBUS_TAG_LONG_LOSS)) {
                to->as.next = next;
            }
        }
        to = next;
    }
    return to;
}

// How many of the `unheld` messages at `start` must go to make room for `size` bytes. More than
// there are, if the held ones from `oldest` on are in the way; that is null if none is held.
static unsigned fewest_to_drop(const irqbus_subscriber *subscriber, const irqbus_slot *oldest,
                               irqbus_slot *start, unsigned unheld, size_t size)
{
    const irqbus_config *config = subscriber->config;
    irqbus_slot *kept = start;
    unsigned count = 0;
    for (; count != unheld; count++) {
        kept = irqbus_unwrap(config, kept);
        if (oldest ? irqbus_packed_place(config, oldest,
                                         close_up(config, start, kept, unheld - count, false), size)
                   : irqbus_packed_place(config, kept, subscriber->copier.write, size)) {
            return count;
        }
        kept = irqbus_packed_after(config, kept);
    }
    return count + (oldest && !irqbus_packed_place(config, oldest, start, size));
}

// Returns how many messages it has dropped.
static unsigned drop_for(irqbus_subscriber *subscriber, irqbus_counts counts, size_t size)
{
    const irqbus_config *config = subscriber->config;
    // A reader that is about to find too few messages may hold more than there are.
    const unsigned unread = counts.written - counts.consumed;
    const unsigned held = IRQBUS_SMALLER(counts.held - counts.consumed, unread);
    const unsigned unheld = unread - held;
    irqbus_slot *oldest = irqbus_packed_oldest(subscriber, counts.consumed);
    irqbus_slot *start = oldest;
    for (unsigned i = 0; i < held; i++) {
        start = irqbus_packed_after(config, irqbus_unwrap(config, start));
    }
    unsigned count = fewest_to_drop(subscriber, held ? oldest : NULL, start, unheld, size);
    count += count == 0 && unread == IRQBUS_MAX_DEPTH;
    if (count > unheld || unheld == 0) {
        return 0;
    }

    irqbus_slot *kept = irqbus_unwrap(config, start);
    for (unsigned i = 1; i <= count; i++) {
        irqbus_slot *slot = kept;
        kept = i < unheld ? irqbus_unwrap(config, irqbus_packed_after(config, slot)) : NULL;
        irqbus_lose_slot(subscriber, slot, i < unheld, kept);
        irqbus_message *message = irqbus_slot_reference(slot);
        if (message) {
            irqbus_evict(subscriber, message);
        }
    }
    if (held) {
        subscriber->copier.write = close_up(config, start, kept, unheld - count, true);
    } else {
        irqbus_packed_state_of(config)->oldest = kept;
        subscriber->reader.read = kept;
    }
    return count;
}

irqbus_subscriber *irqbus_drop_oldest_packed(irqbus_subscriber *subscriber,
                                             irqbus_envelope *envelope)
{
    if (irqbus_overflows(subscriber, envelope)) {
        const irqbus_counts counts = irqbus_hide_unheld(subscriber);
        const size_t size = irqbus_packed_size(irqbus_slot_tag(envelope));
        irqbus_show_unheld(subscriber, counts.written - drop_for(subscriber, counts, size));
        irqbus_tell_owners(subscriber);
        if (irqbus_overflows(subscriber, envelope)) {
            irqbus_wake_reader(subscriber); // as after a put: it may have found nothing meanwhile
        }
    }
    return irqbus_drop_newest(subscriber, envelope);
}
