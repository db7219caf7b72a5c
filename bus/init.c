// Setting up objects at run time, over the caller's storage.
#include <irqbus/bus.h>

const char irqbus_layout = 0;

// Volatile, or the compiler calls memset, which the library must not need.
static void clear(void *object, size_t size)
{
    volatile unsigned char *bytes = object;
    while (size-- != 0) {
        bytes[size] = 0;
    }
}

// The bytes of `extra` plus `count` times `stride`, or 0 if that is more than a ring may span.
// Adding needs no divider and no wide multiplier to find the overflow.
static size_t span(size_t extra, size_t stride, size_t count)
{
    const size_t largest = PTRDIFF_MAX < INT32_MAX ? (size_t)PTRDIFF_MAX : (size_t)INT32_MAX;
    volatile size_t total = extra; // or the compiler makes a multiplication of the loop
    for (; count != 0; count--) {
        if (stride > largest - total) {
            return 0;
        }
        total += stride;
    }
    return total;
}

static bool claim_storage(void *storage, size_t size, size_t needed)
{
    if (!storage || (uintptr_t)storage % IRQBUS_ALIGN != 0 || needed == 0 || size < needed) {
        return false;
    }
    clear(storage, needed);
    return true;
}

irqbus_status irqbus_init(irqbus *bus, irqbus_hook *wake, void *context)
{
    if (!bus) {
        return IRQBUS_INVALID;
    }
#if IRQBUS_OS
    if (irqbus_is_started(bus)) {
        return IRQBUS_BUSY;
    }
#endif
    IRQBUS_STORE(bus->layout, NULL);
    clear(bus, offsetof(irqbus, layout));
    irqbus_queue_init(&bus->queue);
    bus->wake = wake;
    bus->context = context;
    bus->unlock_for_wake = wake ? irqbus_unlock_for_wake : NULL;
    IRQBUS_RELEASE(bus->layout, &irqbus_layout); // last: from here on a publish gets in
    return IRQBUS_OK;
}

irqbus_status irqbus_message_init(irqbus_message *message, irqbus_hook *done, void *context)
{
    if (!message) {
        return IRQBUS_INVALID;
    }
    clear(message, sizeof *message);
    message->done = done;
    message->context = context;
    return IRQBUS_OK;
}

static irqbus_status init_rings(irqbus_publisher *publisher, irqbus *bus, size_t max_size,
                                size_t depth, size_t header_size, size_t rings, void *storage,
                                size_t storage_size)
{
    if (!publisher || !bus || !IRQBUS_IS_PAYLOAD(max_size) || !IRQBUS_IS_DEPTH(depth)) {
        return IRQBUS_INVALID;
    }
    size_t stride = IRQBUS_ENVELOPE_STRIDE(max_size);
    size_t ring = span(header_size, stride, depth);
    if (!claim_storage(storage, storage_size, span(0, ring, rings))) {
        return IRQBUS_INVALID;
    }
    clear(publisher, sizeof *publisher);
    publisher->stride = (ptrdiff_t)stride;
    publisher->last = (ptrdiff_t)(ring - header_size - stride);
    publisher->envelopes = storage;
    irqbus_tally_init(&publisher->refused);
    IRQBUS_RELEASE(publisher->bus, bus); // from here on a refusal is counted
    IRQBUS_RELEASE(publisher->limit, (unsigned)max_size + 1);
    return IRQBUS_OK;
}

irqbus_status irqbus_publisher_init(irqbus_publisher *publisher, irqbus *bus, size_t max_size,
                                    size_t depth, void *storage, size_t storage_size)
{
    return init_rings(publisher, bus, max_size, depth, 0, 1, storage, storage_size);
}

irqbus_status irqbus_shared_publisher_init(irqbus_shared_publisher *publisher, irqbus *bus,
                                           size_t max_size, size_t depth, size_t nesting,
                                           void *storage, size_t storage_size)
{
    if (!publisher || !IRQBUS_IS_DEPTH(nesting)) {
        return IRQBUS_INVALID;
    }
    irqbus_status status = init_rings(&publisher->common, bus, max_size, depth,
                                      IRQBUS_SHARED_RING_SIZE, nesting, storage, storage_size);
    if (status == IRQBUS_OK) {
        publisher->nesting = nesting;
    }
    return status;
}

irqbus_status irqbus_state_init(irqbus_state *state, irqbus *bus, irqbus_topic topic,
                                size_t max_size, void *storage, size_t storage_size)
{
    if (!state || !bus || topic >= IRQBUS_TOPICS || !IRQBUS_IS_PAYLOAD(max_size) ||
        !claim_storage(storage, storage_size, IRQBUS_STATE_STORAGE(max_size))) {
        return IRQBUS_INVALID;
    }
    irqbus_state_config *config = storage;
    config->snapshot = irqbus_offset(storage, IRQBUS_ALIGNED_SIZE(irqbus_state_config));
    config->copies[0] = config->snapshot + IRQBUS_VALUE_SIZE(max_size);
    config->copies[1] = config->copies[0] + IRQBUS_COPY_SIZE(max_size);
    config->bus = bus;
    config->topic = (unsigned short)topic;
    config->max_size = (unsigned short)max_size;
    clear(state, sizeof *state);
    state->envelope.tag = IRQBUS_TAG_POSTED | topic;
    state->methods = &irqbus_as_state;
    irqbus_tally_init(&state->refused);
    IRQBUS_RELEASE(state->config, config); // from here on a set gets in
    return IRQBUS_OK;
}

// The configuration goes in front of the `size` bytes. Null if anything is wrong.
static irqbus_config *init_subscriber(irqbus_subscriber *subscriber, irqbus_full_handler *when_full,
                                      size_t size, void *context, void *storage,
                                      size_t storage_size)
{
    if (!subscriber || size == 0 ||
        !claim_storage(storage, storage_size, span(IRQBUS_CONFIG_SIZE, size, 1))) {
        return NULL;
    }
    irqbus_config *config = storage;
    config->when_full = when_full;
    config->first = irqbus_offset(storage, IRQBUS_CONFIG_SIZE);
    clear(subscriber, sizeof *subscriber);
    subscriber->context = context;
    subscriber->limit = IRQBUS_TAG_LIMIT(IRQBUS_MAX_PAYLOAD);
    subscriber->config = config;
    return config;
}

irqbus_status irqbus_subscriber_init(irqbus_subscriber *subscriber, size_t max_size, size_t depth,
                                     irqbus_policy policy, irqbus_hook *wake, void *context,
                                     void *storage, size_t storage_size)
{
    if (!IRQBUS_IS_PAYLOAD(max_size) || !IRQBUS_IS_DEPTH(depth) ||
        (unsigned)policy > IRQBUS_LOSSLESS) {
        return IRQBUS_INVALID;
    }
    const size_t stride = IRQBUS_SLOT_STRIDE(max_size);
    const size_t size = span(0, stride, IRQBUS_SLOTS(depth, policy));
    irqbus_config *config =
        init_subscriber(subscriber, IRQBUS_FULL_HANDLER(policy, irqbus_drop_oldest), size, context,
                        storage, storage_size);
    if (!config) {
        return IRQBUS_INVALID;
    }
    config->last = config->first + (size - stride);
    config->stride = stride;
    config->depth = (unsigned short)depth;
    config->policy = (unsigned char)policy;
    subscriber->limit = IRQBUS_TAG_LIMIT(max_size);
    subscriber->capacity = config->depth;
    subscriber->wake = wake;
    return IRQBUS_OK;
}

irqbus_status irqbus_packed_subscriber_init(irqbus_subscriber *subscriber, size_t max_size,
                                            size_t bytes, irqbus_policy policy, irqbus_hook *wake,
                                            void *context, void *storage, size_t storage_size)
{
    if (!IRQBUS_IS_PACKABLE(max_size) || !IRQBUS_IS_PACKED_SIZE(max_size, bytes) ||
        (unsigned)policy > IRQBUS_LOSSLESS) {
        return IRQBUS_INVALID;
    }
    irqbus_config *config = init_subscriber(
        subscriber, IRQBUS_FULL_HANDLER(policy, irqbus_drop_oldest_packed),
        IRQBUS_PACKED_STATE_SIZE + IRQBUS_WHOLE_SLOTS(bytes), context, storage, storage_size);
    if (!config) {
        return IRQBUS_INVALID;
    }
    config->first += IRQBUS_PACKED_STATE_SIZE;
    config->last = config->first + (IRQBUS_WHOLE_SLOTS(bytes) - IRQBUS_SLOT_STRIDE(0));
    config->policy = (unsigned char)policy;
    config->packing = &irqbus_packed;
    subscriber->limit = IRQBUS_TAG_LIMIT(max_size);
    subscriber->wake = wake;
    return IRQBUS_OK;
}

irqbus_status irqbus_callback_init(irqbus_subscriber *subscriber, irqbus_callback *callback,
                                   void *context, void *storage, size_t storage_size)
{
    irqbus_config *config = callback ? init_subscriber(subscriber, irqbus_call_back,
                                                       IRQBUS_ALIGNED_SIZE(irqbus_callback_state),
                                                       context, storage, storage_size)
                                     : NULL;
    if (!config) {
        return IRQBUS_INVALID;
    }
    config->callback = callback;
    return IRQBUS_OK;
}

irqbus_status irqbus_retained_init(irqbus_retained *retained, irqbus_topic topic, size_t max_size,
                                   void *storage, size_t storage_size)
{
    if (!retained || topic >= IRQBUS_TOPICS || !IRQBUS_IS_PAYLOAD(max_size) ||
        !init_subscriber(&retained->subscriber, irqbus_keep_value, IRQBUS_VALUE_SIZE(max_size),
                         NULL, storage, storage_size)) {
        return IRQBUS_INVALID;
    }
    retained->newer = NULL;
    retained->topic = topic;
    retained->max_value = max_size;
    return IRQBUS_OK;
}
