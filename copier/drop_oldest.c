// IRQBUS_DROP_OLDEST: the copier takes a message back. irqbus_hold() is the other half of the
// handshake.
#include <irqbus/detail/put.h>
#include <irqbus/detail/release.h>

// Counts the message in `slot` as lost, for the one behind it to report: `next`, or if that is null
// the one about to be put.
IRQBUS_INLINE void lose(irqbus_subscriber *subscriber, const irqbus_slot *slot, irqbus_slot *next)
{
    const unsigned lost = irqbus_slot_lost(slot) + 1;
    if (next) {
        next->as.lost = irqbus_slot_lost(next) + lost;
        next->tag |= IRQBUS_TAG_AFTER_LOSS;
    } else {
        subscriber->copier.gap += lost;
    }
    irqbus_increment(&subscriber->copier.lost);
    IRQBUS_IF_STATS(
        IRQBUS_STORE(subscriber->copier.delivered, IRQBUS_LOAD(subscriber->copier.delivered) - 1));
}

// Both of these drop the oldest of the `unheld` newest messages, and return what it referred to.

// With nothing held, the reader simply starts one later.
IRQBUS_INLINE irqbus_message *drop_first(irqbus_subscriber *subscriber, unsigned unheld)
{
    irqbus_slot *slot = subscriber->reader.read;
    irqbus_slot *next = irqbus_slot_after(subscriber->config, slot);
    subscriber->reader.read = next;
    lose(subscriber, slot, unheld > 1 ? next : NULL);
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
    lose(subscriber, slot, unheld > 1 ? irqbus_slot_after(config, slot) : NULL);
    while (--unheld != 0) {
        irqbus_slot *next = irqbus_slot_after(config, slot);
        irqbus_copy(slot, next, config->stride);
        if (!(slot->tag & IRQBUS_TAG_AFTER_LOSS)) {
            slot->as.next = next;
        }
        slot = next;
    }
    (void)irqbus_relink(subscriber, slot);
    subscriber->copier.write = slot;
    return message;
}

// An owner is told by the copier, and never from inside a call that subscribes.
static IRQBUS_NOINLINE void release(irqbus *bus, irqbus_message *message)
{
    if (bus->retention.is_giving) {
        irqbus_release_later(message, &bus->retention.evicted);
    } else {
        irqbus_release(message, 1);
    }
}

// Returns whether there is room now. The spare slot counts while the reader holds all the others.
static IRQBUS_NOINLINE bool make_room(irqbus_subscriber *subscriber)
{
    const unsigned written = IRQBUS_LOAD(subscriber->copier.written);
    // With `written` below `consumed`, the reader can hold nothing more.
    IRQBUS_RELEASE(subscriber->copier.written, IRQBUS_LOAD(subscriber->reader.consumed) - 1);
    IRQBUS_FENCE();
    // `held` first: from now on `consumed` cannot pass it.
    unsigned held;
    unsigned consumed;
    IRQBUS_ACQUIRE(held, subscriber->reader.held);
    IRQBUS_ACQUIRE(consumed, subscriber->reader.consumed);
    if (IRQBUS_UNLIKELY(written - consumed < subscriber->config->depth || held == written)) {
        IRQBUS_RELEASE(subscriber->copier.written, written);
        return written - consumed <= subscriber->config->depth;
    }
    irqbus_message *message = IRQBUS_LIKELY(held == consumed)
                                  ? drop_first(subscriber, written - held)
                                  : drop_behind_held(subscriber, written - held);
    IRQBUS_RELEASE(subscriber->copier.written, written - 1);
    if (IRQBUS_UNLIKELY(message)) {
        release(IRQBUS_LOAD(subscriber->bus), message);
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
