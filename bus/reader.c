// The parts of reading that are not inline.
#include <irqbus/detail/release.h>
#include <irqbus/detail/wake.h>
#include <irqbus/reader.h>

size_t irqbus_count(const irqbus_subscriber *subscriber)
{
    if (!subscriber || !subscriber->config) {
        return 0;
    }
    // `consumed` first, so that it cannot have passed the other.
    unsigned consumed;
    unsigned end;
    IRQBUS_ACQUIRE(consumed, subscriber->reader.consumed);
    IRQBUS_ACQUIRE(end, subscriber->copier.written);
    if (irqbus_is_before(end, consumed)) {
        end =
            IRQBUS_LOAD(subscriber->reader.held); // the copier is dropping one, and hides the rest
    }
    // An observer that was interrupted between the loads has counted messages that are gone.
    const irqbus_config *config = subscriber->config;
    const unsigned slots =
        config->packing ? IRQBUS_MAX_DEPTH : (unsigned)IRQBUS_SLOTS(config->depth, config->policy);
    return IRQBUS_SMALLER(end - consumed, slots);
}

irqbus_slot *irqbus_slot_ahead(const irqbus_config *config, irqbus_slot *slot, size_t n)
{
    if (config->packing) {
        for (; n != 0; n--) {
            slot = irqbus_packed_after(config, irqbus_unwrap(config, slot));
        }
        return slot;
    }
    const size_t bytes = irqbus_multiply(n, config->stride);
    const size_t to_end = (size_t)(config->last - (unsigned char *)slot) + config->stride;
    return bytes < to_end ? irqbus_offset(slot, bytes)
                          : irqbus_offset(config->first, bytes - to_end);
}

irqbus_slot *irqbus_relink(const irqbus_config *config, irqbus_slot *slot)
{
    slot = irqbus_unwrap(config, slot);
    slot->as.next = irqbus_slot_beyond(
        config, slot, config->packing ? config->packing->size(slot->tag) : config->stride);
    return slot;
}

irqbus_status irqbus_receive_marked(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                    irqbus_info *info)
{
    irqbus_view view = irqbus_open_slot(subscriber, subscriber->reader.read, info);
    if (view.size > capacity) {
        irqbus_unlock_reader(subscriber);
        return IRQBUS_TOO_BIG;
    }
    irqbus_copy(buffer, view.payload, view.size);
    irqbus_leave_slot(subscriber, IRQBUS_LOAD(subscriber->reader.consumed) + 1);
    return IRQBUS_OK;
}

irqbus_node *irqbus_drop_unread(irqbus_subscriber *subscriber, unsigned *lost)
{
    irqbus_node *finished = NULL;
    unsigned consumed = IRQBUS_LOAD(subscriber->reader.consumed);
    // All are held first, so that a copier which interrupts cannot put a newer message in their
    // place. It may have done so just before a hold, and then the count has grown.
    unsigned count;
    unsigned end;
    do {
        count = (unsigned)irqbus_count(subscriber);
    } while (count > IRQBUS_LOAD(subscriber->reader.held) - consumed &&
             irqbus_hold(subscriber, count - 1, &end));
    end = IRQBUS_LOAD(subscriber->reader.held);
    for (; consumed != end; consumed++) {
        irqbus_slot *slot = irqbus_unwrap(subscriber->config, subscriber->reader.read);
        irqbus_message *message = irqbus_slot_reference(slot);
        *lost += irqbus_slot_lost(slot);
        subscriber->reader.read = irqbus_relink(subscriber->config, slot)->as.next;
        if (message) {
            irqbus_release_later(message, &finished);
        }
    }
    IRQBUS_RELEASE(subscriber->reader.consumed, end);
    return finished;
}

irqbus_status irqbus_discard(irqbus_subscriber *subscriber)
{
    if (!subscriber || !subscriber->config) {
        return IRQBUS_INVALID;
    }
    if (!irqbus_lock_reader(subscriber)) {
        return IRQBUS_BUSY;
    }
    unsigned lost = 0;
    irqbus_node *finished = irqbus_drop_unread(subscriber, &lost);
    irqbus_end_read(subscriber);
    irqbus_return_messages(finished);
    return IRQBUS_OK;
}
