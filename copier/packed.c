#include <irqbus/detail/packed.h>

// The reader moves `read` before it is done with a slot, so the copier follows it by the count.
irqbus_slot *irqbus_packed_oldest(irqbus_subscriber *subscriber, unsigned consumed)
{
    const irqbus_config *config = subscriber->config;
    irqbus_packed_state *state = irqbus_packed_state_of(config);
    for (; state->freed != consumed; state->freed++) {
        state->oldest = irqbus_packed_after(config, irqbus_unwrap(config, state->oldest));
    }
    return state->oldest;
}

irqbus_slot *irqbus_packed_place(const irqbus_config *config, const irqbus_slot *oldest,
                                 irqbus_slot *write, size_t size)
{
    const unsigned char *limit = (const unsigned char *)oldest;
    if (write <= oldest) {
        return (size_t)(limit - (unsigned char *)write) >= size ? write : NULL;
    }
    if (irqbus_bytes_to_end(config, write) >= size) {
        return write;
    }
    return (size_t)(limit - config->first) >= size ? irqbus_offset(config->first, 0) : NULL;
}

static bool reserve(irqbus_subscriber *subscriber, unsigned tag)
{
    const irqbus_config *config = subscriber->config;
    const unsigned unread = irqbus_unread(subscriber);
    const unsigned consumed = IRQBUS_LOAD(subscriber->copier.written) - unread;
    irqbus_slot *slot = irqbus_offset(config->first, 0);
    if (unread == 0) {
        // The reader has no use for `read` now, so the whole storage is free in one piece.
        irqbus_packed_state *state = irqbus_packed_state_of(config);
        state->freed = consumed;
        state->oldest = slot;
        subscriber->reader.read = slot;
    } else {
        irqbus_slot *write = subscriber->copier.write;
        slot = irqbus_packed_place(config, irqbus_packed_oldest(subscriber, consumed), write,
                                   irqbus_packed_size(tag));
        if (!slot || unread == IRQBUS_MAX_DEPTH) {
            return false;
        }
        if (slot != write) {
            write->tag = IRQBUS_TAG_WRAP;
        }
    }
    slot->tag = tag;
    slot->as.next = irqbus_packed_after(config, slot);
    subscriber->copier.write = slot;
    return true;
}

const irqbus_packing irqbus_packed = {
    .reserve = reserve, .oldest = irqbus_packed_oldest, .size = irqbus_packed_size};
