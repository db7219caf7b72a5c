// IRQBUS_DROP_OLDEST in a queue of fixed slots.
#include <irqbus/detail/take_back.h>

// Both of these drop the oldest of the `unheld` newest messages, and return what it referred to.

// With nothing held, the reader simply starts one later.
IRQBUS_INLINE irqbus_message *drop_first(irqbus_subscriber *subscriber, unsigned unheld)
{
    irqbus_slot *slot = subscriber->reader.read;
    irqbus_slot *next = irqbus_slot_after(subscriber->config, slot);
    subscriber->reader.read = next;
    irqbus_lose_slot(subscriber, slot, unheld > 1 ? next : NULL);
    slot->as.next = next;
    return irqbus_slot_reference(slot);
}

// Held messages cannot move, so the newer ones move up.
static IRQBUS_NOINLINE irqbus_message *drop_behind_held(irqbus_subscriber *subscriber,
                                                        unsigned unheld)
{
    const irqbus_config *config = subscriber->config;
    irqbus_slot *slot =
        irqbus_slot_ahead(config, subscriber->copier.write, config->depth + 1U - unheld);
    irqbus_message *message = irqbus_slot_reference(slot);
    irqbus_lose_slot(subscriber, slot, unheld > 1 ? irqbus_slot_after(config, slot) : NULL);
    while (--unheld != 0) {
        irqbus_slot *next = irqbus_slot_after(config, slot);
        irqbus_copy(slot, next, config->stride);
        if (!(slot->tag & IRQBUS_TAG_AFTER_LOSS)) {
            slot->as.next = next;
        }
        slot = next;
    }
    (void)irqbus_relink(config, slot);
    subscriber->copier.write = slot;
    return message;
}

static IRQBUS_NOINLINE void give_back(const irqbus_subscriber *subscriber, irqbus_message *message)
{
    irqbus_evict(subscriber, message);
    irqbus_tell_owners(subscriber);
}

// Returns whether there is room now. The spare slot counts while the reader holds all the others.
static IRQBUS_NOINLINE bool make_room(irqbus_subscriber *subscriber)
{
    const irqbus_counts counts = irqbus_hide_unheld(subscriber);
    const unsigned unread = counts.written - counts.consumed;
    const unsigned unheld = counts.written - counts.held;
    if (IRQBUS_UNLIKELY(unread < subscriber->config->depth || unheld == 0)) {
        irqbus_show_unheld(subscriber, counts.written);
        return unread <= subscriber->config->depth;
    }
    irqbus_message *message = IRQBUS_LIKELY(unheld == unread)
                                  ? drop_first(subscriber, unheld)
                                  : drop_behind_held(subscriber, unheld);
    irqbus_show_unheld(subscriber, counts.written - 1);
    if (IRQBUS_UNLIKELY(message)) {
        give_back(subscriber, message);
    }
    return true;
}

irqbus_subscriber *irqbus_drop_oldest(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    if (!irqbus_overflows(subscriber, envelope)) {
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
