#include <irqbus/detail/send.h>
#include <irqbus/stats.h>

#if IRQBUS_STATS

// Envelopes are freed in order and a publish adds one, so the mark rises by one at most: exactly
// when the envelope that many places behind the one just sent is still in use.
IRQBUS_PUBLISH_CODE void irqbus_note_accepted(const irqbus_publisher *publisher,
                                              irqbus_position *position, unsigned char *envelopes)
{
    irqbus_increment(&position->accepted);
    unsigned high_water = IRQBUS_LOAD(position->high_water);
    size_t ring = (size_t)(publisher->last + publisher->stride);
    size_t behind = irqbus_multiply(high_water + 1, (size_t)publisher->stride);
    if (behind <= ring) {
        size_t offset = (size_t)position->offset + behind;
        const irqbus_envelope *envelope =
            irqbus_offset(envelopes, offset < ring ? offset : offset - ring);
        if (high_water == 0 || IRQBUS_LOAD(envelope->tag) != 0) {
            IRQBUS_STORE(position->high_water, high_water + 1);
        }
    }
}

unsigned irqbus_unwanted(const irqbus *bus)
{
    return bus ? IRQBUS_LOAD(bus->unwanted) : 0;
}

static void add_ring(irqbus_publisher_stats *stats, const irqbus_position *position)
{
    unsigned high_water = IRQBUS_LOAD(position->high_water);
    stats->accepted += IRQBUS_LOAD(position->accepted);
    stats->high_water = IRQBUS_LARGER(stats->high_water, high_water);
}

#endif

irqbus_publisher_stats irqbus_publisher_get_stats(const irqbus_publisher *publisher)
{
    irqbus_publisher_stats stats = {0 IRQBUS_IF_STATS(, 0, 0)};
    if (publisher) {
        stats.refused = IRQBUS_LOAD(publisher->refused.total);
        IRQBUS_IF_STATS(add_ring(&stats, &publisher->position));
    }
    return stats;
}

irqbus_publisher_stats irqbus_shared_publisher_get_stats(const irqbus_shared_publisher *publisher)
{
    irqbus_publisher_stats stats =
        irqbus_publisher_get_stats(publisher ? &publisher->common : NULL);
#if IRQBUS_STATS
    if (publisher) {
        irqbus_shared_ring *ring = (void *)publisher->common.envelopes;
        for (size_t i = 0; i < publisher->nesting; i++) {
            add_ring(&stats, &ring->position);
            ring = irqbus_next_ring(&publisher->common, ring);
        }
    }
#endif
    return stats;
}

irqbus_subscriber_stats irqbus_subscriber_get_stats(const irqbus_subscriber *subscriber)
{
    irqbus_subscriber_stats stats;
    stats.too_big = subscriber ? IRQBUS_LOAD(subscriber->copier.too_big) : 0;
    stats.lost = subscriber ? IRQBUS_LOAD(subscriber->copier.lost) : 0;
#if IRQBUS_STATS
    stats.delivered = subscriber ? IRQBUS_LOAD(subscriber->copier.delivered) : 0;
    stats.high_water = subscriber ? IRQBUS_LOAD(subscriber->copier.high_water) : 0;
#endif
    return stats;
}

irqbus_state_stats irqbus_state_get_stats(const irqbus_state *state)
{
    irqbus_state_stats stats;
    stats.accepted = state ? IRQBUS_LOAD(state->version) : 0;
    stats.refused = state ? IRQBUS_LOAD(state->refused.total) : 0;
    stats.merged = state ? IRQBUS_LOAD(state->merged) : 0;
    return stats;
}
