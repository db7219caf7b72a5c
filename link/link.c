// Setting up a link over a byte stream, what it says about itself, and its statistics.
#include <irqbus/link.h>

irqbus_status irqbus_link_init(irqbus_link *link, irqbus *bus, size_t max_size, size_t depth,
                               irqbus_hook *wake, void *context, void *storage, size_t storage_size)
{
    size_t room = storage_size;
    if (!link || !bus || !irqbus_is_channel(max_size, depth, storage) ||
        !irqbus_take_slots(&room, IRQBUS_LINK_STORAGE(max_size, 0), 1) ||
        !irqbus_take_slots(&room, IRQBUS_LINK_STRIDE(max_size), depth)) {
        return IRQBUS_INVALID;
    }
    irqbus_zero_storage(link, sizeof *link);
    irqbus_zero_storage(storage, storage_size - room);
    irqbus_link_state *state = IRQBUS_STATE_IN(storage, irqbus_link_state);
    unsigned char *next = (unsigned char *)(state + 1);
    next = irqbus_lay_out_channel(&link->outgoing, next, IRQBUS_DEPARTURE_SIZE,
                                  IRQBUS_OUTGOING_STRIDE(max_size), max_size, depth);
    link->frame = irqbus_lay_out_channel(&link->incoming, next, IRQBUS_ARRIVAL_SIZE,
                                         IRQBUS_INCOMING_STRIDE(max_size), max_size, depth);
    link->endpoint.bus = bus;
    link->endpoint.outgoing = &link->outgoing;
    link->endpoint.incoming = &link->incoming;
    link->endpoint.wake = wake;
    link->endpoint.context = context;
    link->endpoint.state = &state->endpoint;
    link->encoder = &state->encoder;
    link->decoder = &state->decoder;
    return IRQBUS_OK;
}

irqbus_status irqbus_link_describe(irqbus_link *link, uint32_t fingerprint, uint32_t clock_hz)
{
    if (!link || !link->encoder) {
        return IRQBUS_INVALID;
    }
    IRQBUS_STORE(link->encoder->fingerprint, fingerprint);
    IRQBUS_STORE(link->encoder->clock_hz, clock_hz);
    irqbus_signal(&link->encoder->is_to_describe, 1); // last, so that a status with both follows
    irqbus_endpoint_wake(&link->endpoint);
    return IRQBUS_OK;
}

irqbus_status irqbus_link_set_run(irqbus_link *link, uint8_t run)
{
    if (!link || !link->encoder || IRQBUS_LOAD(link->encoder->has_started)) {
        return IRQBUS_INVALID;
    }
    IRQBUS_STORE(link->encoder->run, run);
    return IRQBUS_OK;
}

irqbus_status irqbus_link_ask(irqbus_link *link)
{
    if (!link || !link->encoder) {
        return IRQBUS_INVALID;
    }
    irqbus_signal(&link->encoder->is_to_ask, 1);
    irqbus_endpoint_wake(&link->endpoint);
    return IRQBUS_OK;
}

irqbus_link_stats irqbus_link_get_stats(const irqbus_link *link)
{
    irqbus_link_stats stats;
    irqbus_zero_storage(&stats, sizeof stats);
    if (link && link->decoder) {
        stats.sent = IRQBUS_LOAD(link->encoder->sent);
        stats.dropped = IRQBUS_LOAD(link->outgoing.dropped);
        stats.received = IRQBUS_LOAD(link->endpoint.state->received);
        stats.lost = IRQBUS_LOAD(link->endpoint.state->lost);
        stats.too_big = IRQBUS_LOAD(link->decoder->too_big);
        stats.unwanted = IRQBUS_LOAD(link->endpoint.state->unwanted);
        stats.earlier = IRQBUS_LOAD(link->decoder->earlier);
        stats.damaged = IRQBUS_LOAD(link->decoder->damaged);
        stats.unknown = IRQBUS_LOAD(link->decoder->unknown);
        stats.restarts = IRQBUS_LOAD(link->decoder->restarts);
        stats.far_fingerprint = IRQBUS_LOAD(link->decoder->fingerprint);
    }
    return stats;
}
