// Setting up objects at run time, over the caller's storage.
#include <irqbus/bus.h>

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
    clear(bus, sizeof *bus);
    irqbus_queue_init(&bus->queue);
    bus->wake = wake;
    bus->context = context;
    bus->unlock_and_wake = wake ? irqbus_unlock_and_wake : NULL;
    bus->layout = &irqbus_layout;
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
                                size_t depth, size_t lane_size, size_t lanes, void *storage,
                                size_t storage_size)
{
    if (!publisher || !bus || !IRQBUS_IS_PAYLOAD(max_size) || !IRQBUS_IS_DEPTH(depth)) {
        return IRQBUS_INVALID;
    }
    size_t stride = IRQBUS_ENVELOPE_STRIDE(max_size);
    size_t ring = span(lane_size, stride, depth);
    if (!claim_storage(storage, storage_size, span(0, ring, lanes))) {
        return IRQBUS_INVALID;
    }
    clear(publisher, sizeof *publisher);
    publisher->stride = (ptrdiff_t)stride;
    publisher->last = (ptrdiff_t)(ring - lane_size - stride);
    publisher->envelopes = storage;
    publisher->bus = bus;
    IRQBUS_RELEASE(publisher->key, (unsigned)max_size + 1);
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
    irqbus_status status = init_rings(&publisher->common, bus, max_size, depth, IRQBUS_LANE_SIZE,
                                      nesting, storage, storage_size);
    if (status == IRQBUS_OK) {
        publisher->nesting = nesting;
    }
    return status;
}

// IRQBUS_RECIPROCAL() without a division.
static uint32_t reciprocal(uint32_t stride)
{
    uint32_t scale = UINT32_C(0x10000);
    for (; stride % 2 == 0; stride /= 2) {
        scale /= 2;
    }
    uint32_t inverse = stride; // right to 3 bits, and each round doubles that
    for (int round = 0; round < 3; round++) {
        inverse = irqbus_multiply(inverse, 2 - irqbus_multiply(stride, inverse));
    }
    return irqbus_multiply(inverse, scale);
}

// The shape goes in front of the slots, and `extra` bytes behind them. Null if anything is wrong.
static irqbus_shape *init_slots(irqbus_subscriber *subscriber, const irqbus_kind *kind,
                                size_t max_size, size_t slots, size_t extra, void *storage,
                                size_t storage_size)
{
    if (!subscriber || !IRQBUS_IS_PAYLOAD(max_size)) {
        return NULL;
    }
    size_t stride = IRQBUS_SLOT_STRIDE(max_size);
    size_t needed = span(IRQBUS_SHAPE_SIZE + extra, stride, slots);
    if (!claim_storage(storage, storage_size, needed)) {
        return NULL;
    }
    irqbus_shape *shape = storage;
    shape->kind = kind;
    shape->first = irqbus_offset(storage, IRQBUS_SHAPE_SIZE);
    shape->last = irqbus_offset(storage, needed - extra - stride);
    shape->stride = stride;
    shape->max_size = max_size;
    shape->slots = slots;
    shape->reciprocal = reciprocal((uint32_t)stride);
    clear(subscriber, sizeof *subscriber);
    subscriber->read = kind->hold ? &irqbus_detour : irqbus_slot_at(shape, 0);
    subscriber->shape = shape;
    return shape;
}

irqbus_status irqbus_subscriber_init(irqbus_subscriber *subscriber, size_t max_size, size_t depth,
                                     irqbus_policy policy, irqbus_hook *wake, void *context,
                                     void *storage, size_t storage_size)
{
    if (!IRQBUS_IS_DEPTH(depth) || (unsigned)policy > IRQBUS_LOSSLESS) {
        return IRQBUS_INVALID;
    }
    irqbus_shape *shape =
        init_slots(subscriber, IRQBUS_KIND(policy), max_size, IRQBUS_SLOTS(depth, policy),
                   IRQBUS_WINDOW_SIZE(policy), storage, storage_size);
    if (!shape) {
        return IRQBUS_INVALID;
    }
    shape->gate = IRQBUS_GATE(max_size, policy, wake != NULL);
    subscriber->gate = shape->gate;
    shape->wake = wake;
    shape->context = context;
    return IRQBUS_OK;
}

irqbus_status irqbus_callback_init(irqbus_subscriber *subscriber, irqbus_callback *callback,
                                   void *context, void *storage, size_t storage_size)
{
    irqbus_shape *shape =
        callback ? init_slots(subscriber, &irqbus_kind_callback, 0, 1, 0, storage, storage_size)
                 : NULL;
    if (!shape) {
        return IRQBUS_INVALID;
    }
    shape->callback = callback;
    shape->context = context;
    return IRQBUS_OK;
}

irqbus_status irqbus_retained_init(irqbus_retained *retained, irqbus_topic topic, size_t max_size,
                                   void *storage, size_t storage_size)
{
    if (!retained || topic >= IRQBUS_TOPICS ||
        !init_slots(&retained->keeper, &irqbus_kind_retained, max_size, 1, IRQBUS_ENVELOPE_SIZE,
                    storage, storage_size)) {
        return IRQBUS_INVALID;
    }
    retained->next = NULL;
    retained->topic = topic;
    return IRQBUS_OK;
}
