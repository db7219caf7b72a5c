// Which messages leave a bus through a link, and which enter it.
#include <irqbus/detail/endpoint.h>

#if __STDC_HOSTED__
#include <string.h>
#else
void *memcpy(void *restrict to, const void *restrict from, size_t size);
#endif

static unsigned bit_in_byte(irqbus_topic topic)
{
    return 1U << topic % 8;
}

static bool listens_to(const irqbus_endpoint_state *state, unsigned listener, irqbus_topic topic)
{
    unsigned byte;
    IRQBUS_ACQUIRE(byte, state->topics[listener][topic / 8]);
    return (byte & bit_in_byte(topic)) != 0;
}

static void order_for_far_core(const irqbus_endpoint *endpoint)
{
    if (endpoint->barrier) {
        endpoint->barrier();
    }
}

static void depart(const irqbus_endpoint *endpoint, const void *payload, const irqbus_info *info)
{
    struct irqbus_channel *channel = endpoint->outgoing;
    unsigned char *slot = channel->first + channel->write;
    irqbus_departure *departure = irqbus_departure_of(slot);
    const unsigned dropped = IRQBUS_LOAD(channel->dropped);
    unsigned stage;
    IRQBUS_ACQUIRE(stage, departure->stage);
    if (stage != IRQBUS_SLOT_IS_EMPTY || info->size > channel->max_size) {
        IRQBUS_RELEASE(channel->dropped, dropped + 1); // whoever sees this sees all earlier slots
    } else {
        order_for_far_core(endpoint); // it has finished with the slot
        channel->write = irqbus_next_slot(channel, channel->write);
        departure->topic = (unsigned short)info->topic;
        departure->size = (unsigned short)info->size;
        departure->dropped = dropped;
        IRQBUS_IF_CLOCK(departure->time = info->time;)
        memcpy(slot, payload, info->size);
        order_for_far_core(endpoint); // the contents before the stage
        IRQBUS_RELEASE(departure->stage, IRQBUS_SLOT_IS_FILLED);
        order_for_far_core(endpoint); // the stage before the doorbell
    }
    irqbus_endpoint_wake(endpoint);
}

// Sees each message of an imported topic just before the exporter. A retained value has lost its
// address, so this is the only record of where it came from.
static void watch_imported(void *context, const void *payload, const irqbus_info *info)
{
    const irqbus_endpoint *endpoint = context;
    irqbus_endpoint_state *state = endpoint->state;
    const irqbus_topic topic = info->topic;
    const uintptr_t offset = (uintptr_t)payload - (uintptr_t)endpoint->incoming->first;
    const bool is_exported = listens_to(state, IRQBUS_EXPORTER, topic);
    unsigned char *byte = &state->withheld[topic / 8];
    state->watched = is_exported ? payload : NULL;
    if (offset < endpoint->incoming->span - IRQBUS_ARRIVAL_SIZE + 1) {
        IRQBUS_STORE(irqbus_arrival_of(endpoint->incoming->first + offset)->unseen, 0);
        *byte = (unsigned char)(*byte | bit_in_byte(topic));
    } else if (is_exported && (*byte & bit_in_byte(topic))) {
        // The exporter may have had this one already, as a retained value that it took for the
        // last one here. So it goes on withholding, and this sends.
        depart(endpoint, payload, info);
    } else {
        *byte = (unsigned char)(*byte & ~bit_in_byte(topic));
    }
}

static bool is_withheld(const irqbus_endpoint *endpoint, const void *payload, irqbus_topic topic)
{
    irqbus_endpoint_state *state = endpoint->state;
    const struct irqbus_channel *incoming = endpoint->incoming;
    // What the watcher has not just seen is a retained value. That may be of a message which the
    // copier has begun with, but has not brought to the watcher yet.
    if (state->watched != payload && listens_to(state, IRQBUS_WATCHER, topic)) {
        for (size_t offset = 0; offset != incoming->span; offset += incoming->stride) {
            if (IRQBUS_LOAD(irqbus_arrival_of(incoming->first + offset)->unseen) == topic + 1) {
                return true;
            }
        }
    }
    state->watched = NULL;
    return (state->withheld[topic / 8] & bit_in_byte(topic)) != 0;
}

static void send_exported(void *context, const void *payload, const irqbus_info *info)
{
    if (!is_withheld(context, payload, info->topic)) {
        depart(context, payload, info);
    }
}

// An index would call for a multiplication, which some cores lack.
static irqbus_listener *listener_at(irqbus_endpoint_state *state, unsigned listener)
{
    return listener == IRQBUS_WATCHER ? &state->watcher : &state->exporter;
}

static irqbus_status register_listeners(irqbus_endpoint *endpoint)
{
    irqbus_endpoint_state *state = endpoint->state;
    for (; state->registered != IRQBUS_LISTENERS; state->registered++) {
        irqbus_listener *listener = listener_at(state, state->registered);
        irqbus_status status = irqbus_callback_init(
            &listener->subscriber,
            state->registered == IRQBUS_WATCHER ? watch_imported : send_exported, endpoint,
            listener->storage, sizeof listener->storage);
        if (status == IRQBUS_OK) {
            status = irqbus_register(endpoint->bus, &listener->subscriber);
        }
        if (status != IRQBUS_OK) {
            return status;
        }
    }
    return IRQBUS_OK;
}

irqbus_status irqbus_endpoint_add(irqbus_endpoint *endpoint, irqbus_topic topic, unsigned listener)
{
    if (!endpoint || !endpoint->state || topic >= IRQBUS_TOPICS || !endpoint->outgoing->first ||
        !endpoint->incoming->first) {
        return IRQBUS_INVALID;
    }
    irqbus_endpoint_state *state = endpoint->state;
    if (!irqbus_try_lock(&state->lock)) {
        return IRQBUS_BUSY;
    }
    irqbus_status status = register_listeners(endpoint);
    if (status == IRQBUS_OK) {
        volatile unsigned char *byte = &state->topics[listener][topic / 8];
        const unsigned char before = IRQBUS_LOAD(*byte);
        const unsigned char after = (unsigned char)(before | bit_in_byte(topic));
        // The watcher must vouch for the exporter's first message, and must not miss the first that
        // enters. So an export is noted before the subscription, and an import after it.
        IRQBUS_RELEASE(*byte, listener == IRQBUS_EXPORTER ? after : before);
        status = irqbus_subscribe(&listener_at(state, listener)->subscriber, topic);
        IRQBUS_RELEASE(*byte, status == IRQBUS_OK ? after : before);
    }
    irqbus_unlock(&state->lock);
    return status;
}

static irqbus_status unregister_listeners(const irqbus_endpoint *endpoint)
{
    irqbus_endpoint_state *state = endpoint->state;
    const struct irqbus_channel *incoming = endpoint->incoming;
    for (size_t offset = 0; offset != incoming->span; offset += incoming->stride) {
        if (!irqbus_message_is_free(&irqbus_arrival_of(incoming->first + offset)->message)) {
            return IRQBUS_BUSY;
        }
    }
    for (; state->registered != 0; state->registered--) {
        const unsigned listener = state->registered - 1U;
        if (irqbus_unregister(&listener_at(state, listener)->subscriber) == IRQBUS_BUSY) {
            return IRQBUS_BUSY;
        }
        for (size_t i = 0; i < IRQBUS_TOPIC_BYTES; i++) {
            IRQBUS_STORE(state->topics[listener][i], 0);
        }
    }
    for (size_t i = 0; i < IRQBUS_TOPIC_BYTES; i++) {
        ((volatile unsigned char *)state->withheld)[i] = 0;
    }
    return IRQBUS_OK;
}

irqbus_status irqbus_endpoint_close(irqbus_endpoint *endpoint)
{
    if (!endpoint || !endpoint->state) {
        return IRQBUS_INVALID;
    }
    if (!irqbus_try_lock(&endpoint->state->lock)) {
        return IRQBUS_BUSY;
    }
    const irqbus_status status = unregister_listeners(endpoint);
    irqbus_unlock(&endpoint->state->lock);
    return status;
}

irqbus_status irqbus_endpoint_enter(const irqbus_endpoint *endpoint, unsigned char *payload,
                                    irqbus_topic topic, size_t size)
{
    irqbus_endpoint_state *state = endpoint->state;
    if (topic >= IRQBUS_TOPICS || !listens_to(state, IRQBUS_WATCHER, topic)) {
        irqbus_increment(&state->unwanted);
        return IRQBUS_INVALID;
    }
    irqbus_arrival *arrival = irqbus_arrival_of(payload);
    irqbus_status status = IRQBUS_TOO_BIG;
    if (size <= endpoint->incoming->max_size) {
        IRQBUS_STORE(arrival->unseen, topic + 1); // before the post, after which the watcher runs
        status = irqbus_post(endpoint->bus, &arrival->message, topic, payload, size);
    }
    if (status != IRQBUS_OK) {
        IRQBUS_STORE(arrival->unseen, 0);
    }
    irqbus_increment(status == IRQBUS_OK ? &state->received : &state->lost);
    return status;
}
