// IRQBUS_DROP_OLDEST: the copier takes a message back. irqbus_hold() is the other half of the
// handshake.
#include <irqbus/detail/put.h>
#include <irqbus/detail/release.h>

// Gives the slot a loss count, or with none its link.
IRQBUS_INLINE void set_lost(const irqbus_config *config, irqbus_slot *slot, unsigned lost)
{
    if (lost != 0) {
        slot->tag |= IRQBUS_TAG_AFTER_LOSS;
        slot->as.lost = lost;
    } else {
        slot->tag = irqbus_tag_without_flag(slot->tag);
        slot->as.next = irqbus_slot_after(config, slot);
    }
}

// Held messages cannot move, so the `newer` ones behind `slot` move up over it.
static void close_up(irqbus_subscriber *subscriber, irqbus_slot *slot, unsigned newer)
{
    const irqbus_config *config = subscriber->config;
    for (; newer != 0; newer--) {
        irqbus_slot *next = irqbus_slot_after(config, slot);
        irqbus_copy(slot, next, config->stride);
        set_lost(config, slot, irqbus_slot_lost(next));
        slot = next;
    }
    slot->as.next = irqbus_slot_after(config, slot);
    subscriber->copier.write = slot;
}

// Takes out the oldest of the `unheld` newest messages. Returns what it referred to, if anything.
IRQBUS_INLINE irqbus_message *drop(irqbus_subscriber *subscriber, unsigned unheld, bool any_held)
{
    const irqbus_config *config = subscriber->config;
    irqbus_slot *slot =
        any_held ? irqbus_slot_ahead(config, subscriber->copier.write, config->depth + 1U - unheld)
                 : subscriber->reader.read;
    irqbus_slot *next = irqbus_slot_after(config, slot);
    irqbus_message *message = irqbus_slot_reference(slot);

    // Whichever message follows reports the loss.
    const unsigned lost = irqbus_slot_lost(slot) + 1;
    if (unheld > 1) {
        set_lost(config, next, irqbus_slot_lost(next) + lost);
    } else {
        subscriber->copier.gap += lost;
    }
    irqbus_increment(&subscriber->copier.lost);
    IRQBUS_IF_STATS(
        IRQBUS_STORE(subscriber->copier.delivered, IRQBUS_LOAD(subscriber->copier.delivered) - 1));

    if (any_held) {
        close_up(subscriber, slot, unheld - 1);
    } else {
        slot->as.next = next;
        subscriber->reader.read = next;
    }
    return message;
}

irqbus_verdict irqbus_drop_oldest(irqbus *bus, irqbus_subscriber *subscriber,
                                  irqbus_envelope *envelope)
{
    const unsigned depth = subscriber->config->depth;
    unsigned written = IRQBUS_LOAD(subscriber->copier.written);

    // With `written` below `consumed`, the reader can hold nothing more.
    IRQBUS_RELEASE(subscriber->copier.written, IRQBUS_LOAD(subscriber->reader.consumed) - 1);
    IRQBUS_FENCE();
    // `held` first: from now on `consumed` cannot pass it.
    unsigned held;
    unsigned consumed;
    IRQBUS_ACQUIRE(held, subscriber->reader.held);
    IRQBUS_ACQUIRE(consumed, subscriber->reader.consumed);
    irqbus_message *message = NULL;
    if (written - consumed >= depth && held != written) {
        message = drop(subscriber, written - held, held != consumed);
        written--;
    }
    IRQBUS_RELEASE(subscriber->copier.written, written);

    if (message && envelope == IRQBUS_LOAD(bus->progress.message)) {
        message->release(message);
    } else if (message) {
        // A retained value did this, inside a change. The owner is told by the copier.
        irqbus_release_later(message, &bus->retention.evicted);
    }

    // The spare slot takes the latest value while the reader holds all the others.
    if (written - consumed <= depth) {
        return IRQBUS_VERDICT_PUT;
    }
    irqbus_lose(subscriber, 1);
    irqbus_wake_reader(subscriber); // as after a put: it may have found nothing meanwhile
    return IRQBUS_VERDICT_DONE;
}
