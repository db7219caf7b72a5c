// Delivering a state. Its value may change at any time, so the subscribers get a snapshot.
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/two_copies.h>

static bool deliver_state(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    irqbus_state *state = (irqbus_state *)envelope;
    const irqbus_state_config *config = state->config;
    // irqbus_store_value() is the other half of this handshake.
    IRQBUS_RELEASE(state->is_queued, 0);
    IRQBUS_FENCE();

    irqbus_envelope *snapshot = irqbus_offset(config->snapshot, 0);
    irqbus_info info;
    unsigned version;
    // A set between the handshake and the last snapshot has queued the state for nothing.
    if (irqbus_read_state(state, irqbus_envelope_payload(snapshot), 0, config->max_size, &info,
                          &version) != IRQBUS_OK ||
        version == state->delivered) {
        return true;
    }
    IRQBUS_STORE(state->merged, IRQBUS_LOAD(state->merged) + (version - state->delivered - 1));
    state->delivered = version;
    IRQBUS_STORE(snapshot->tag, irqbus_tag(info.topic, info.size));
    IRQBUS_COPY_ORIGIN(snapshot, &info);
    return irqbus_deliver_copy(bus, subscriber, snapshot);
}

static const void *peek_at_state(irqbus_envelope *envelope, irqbus_info *info)
{
    const irqbus_state *state = (const irqbus_state *)envelope;
    unsigned version = 0;
    (void)irqbus_read_state(state, NULL, SIZE_MAX, 0, info, &version);
    return irqbus_copy_of(state->config, version) + 1;
}

const irqbus_methods irqbus_as_state = {.deliver = deliver_state, .peek = peek_at_state};
