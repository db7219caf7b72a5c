// IRQBUS_DROP_OLDEST in a queue of fixed slots.
#include <irqbus/detail/take_back.h>

// Held messages cannot move, so the `unheld` ones behind them move up over their oldest. Returns
// what that referred to.
static irqbus_message *drop_behind_held(irqbus_subscriber *subscriber, unsigned unheld)
{
    const irqbus_config *config = subscriber->config;
    irqbus_slot *slot =
        irqbus_slot_ahead(config, subscriber->copier.write, config->depth + 1U - unheld);
    irqbus_message *message = irqbus_slot_reference(slot);
    irqbus_lose_slot(subscriber, slot, unheld > 1, irqbus_slot_after(config, slot));
    while (--unheld != 0) {
        irqbus_slot *next = irqbus_slot_after(config, slot);
        irqbus_copy(slot, next, config->stride);
        if (!(slot->tag & IRQBUS_TAG_LONG_LOSS)) {
            slot->as.next = next;
        }
        slot = next;
    }
    (void)irqbus_relink(config, slot);
    subscriber->copier.write = slot;
    return message;
}

// With nothing held, the reader simply starts one later.
IRQBUS_INLINE void drop_first(irqbus_subscriber *subscriber, irqbus_slot *slot, irqbus_slot *next,
                              unsigned unread)
{
    irqbus_lose_slot(subscriber, slot, unread > 1, next);
    subscriber->reader.read = next;
}

// Drops a message of any kind, and shows the rest again. Returns whether there is room now, where
// the spare slot counts while the reader holds all the others.
static IRQBUS_NOINLINE bool drop_any(irqbus_subscriber *subscriber, unsigned written,
                                     unsigned unread, unsigned unheld)
{
    const irqbus_config *config = subscriber->config;
    if (unread < config->depth || unheld == 0) {
        irqbus_show_unheld(subscriber, written);
        return unread <= config->depth;
    }
    irqbus_message *message;
    if (unheld == unread) {
        irqbus_slot *slot = subscriber->reader.read;
        irqbus_slot *next = irqbus_slot_after(config, slot);
        message = irqbus_slot_reference(slot);
        drop_first(subscriber, slot, next, unread);
        slot->as.next = next;
    } else {
        message = drop_behind_held(subscriber, unheld);
    }
    irqbus_show_unheld(subscriber, written - 1);
    if (message) {
        irqbus_evict(subscriber, message);
        irqbus_tell_owners(subscriber);
    }
    return true;
}

IRQBUS_INLINE bool make_room(irqbus_subscriber *subscriber)
{
    const unsigned depth = subscriber->config->depth;
    if (IRQBUS_UNLIKELY(irqbus_unread(subscriber) < depth)) {
        return true;
    }
    const irqbus_counts counts = irqbus_hide_unheld(subscriber);
    const unsigned unread = counts.written - counts.consumed;
    if (IRQBUS_LIKELY(counts.held == counts.consumed && unread >= depth)) {
        irqbus_slot *slot = subscriber->reader.read;
        if (IRQBUS_LIKELY(irqbus_tag_is_plain(slot->tag))) {
            IRQBUS_ASSUME(!(slot->tag & IRQBUS_TAG_LONG_LOSS));
            drop_first(subscriber, slot, slot->as.next, unread);
            irqbus_show_unheld(subscriber, counts.written - 1);
            return true;
        }
    }
    return drop_any(subscriber, counts.written, unread, counts.written - counts.held);
}

irqbus_subscriber *irqbus_drop_oldest(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    if (IRQBUS_UNLIKELY(!irqbus_fits(subscriber, irqbus_slot_tag(envelope)))) {
        return irqbus_drop_newest(subscriber, envelope);
    }
    if (IRQBUS_LIKELY(make_room(subscriber))) {
        irqbus_put(subscriber, envelope);
    } else {
        irqbus_lose(subscriber, 1);
        irqbus_wake_reader(subscriber); // as after a put: it may have found nothing meanwhile
    }
    return subscriber->next;
}
