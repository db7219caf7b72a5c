// Makes a call on the real library, through the public API alone.
#include "stage.h"

#include <irqbus/copier.h>

#include "../scenario.h"

static void on_message(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    INTERRUPTIBLE();
    play_callback(read_payload(IRQBUS_OK, payload, info));
    INTERRUPTIBLE();
}

static irqbus_hook *wake_hook(void)
{
    return playing->story.sleeps ? on_wake : NULL;
}

static irqbus_status init_subscriber(unsigned object)
{
    subscriber_memory *memory = &stage.subscribers[object - SUBJECT];
    const subject_kind *kind = playing->story.kind;
    if (object == SUBJECT && kind->depth == 0) {
        return irqbus_callback_init(&memory->subscriber, on_message, NULL, memory->storage,
                                    sizeof memory->storage);
    }
    const bool is_subject = object == SUBJECT;
    if (is_subject && kind->is_packed) {
        return irqbus_packed_subscriber_init(
            &memory->subscriber, PLAIN_SIZE, IRQBUS_PACKED_SIZE(PLAIN_SIZE), kind->policy,
            wake_hook(), (void *)(uintptr_t)object, memory->storage, sizeof memory->storage);
    }
    return irqbus_subscriber_init(
        &memory->subscriber, is_subject ? PLAIN_SIZE : LONG_SIZE,
        is_subject ? kind->depth : NEIGHBOUR_DEPTH, is_subject ? kind->policy : IRQBUS_LOSSLESS,
        wake_hook(), (void *)(uintptr_t)object, memory->storage, sizeof memory->storage);
}

static irqbus_status init_retained(unsigned object)
{
    retained_memory *memory = &stage.retained[object - RETAINED_COMMON];
    return irqbus_retained_init(&memory->retained,
                                object == RETAINED_COMMON ? COMMON_TOPIC : LATE_TOPIC, PLAIN_SIZE,
                                memory->storage, sizeof memory->storage);
}

static const void *payload_for(const call *request)
{
    write_payload(&stage.payloads[request->id], request);
    return &stage.payloads[request->id];
}

static irqbus_status loan(void)
{
    void *room = NULL;
    irqbus_status status = irqbus_loan(&stage.publisher, &room);
    if (status == IRQBUS_OK) {
        stage.loan = room;
    }
    return status;
}

// A post that is accepted shows that the one before it is over, so the owner reuses that memory.
static irqbus_status post(const call *request)
{
    const unsigned earlier = stage.last_posted;
    irqbus_status status = (request->verb == POST ? irqbus_post : irqbus_post_reference)(
        &stage.buses[request->bus], &stage.message, request->number, payload_for(request),
        request->size);
    if (status == IRQBUS_OK) {
        scribble(&stage.payloads[earlier], sizeof(buffer));
        stage.last_posted = request->id;
    }
    return status;
}

// The payload is not read: a copier that interrupts may already have freed it.
static result inspect_input(irqbus *bus, const call *request)
{
    const void *payload = NULL;
    irqbus_info info = {0};
    size_t count = 0;
    irqbus_fault fault = IRQBUS_FAULT_NONE;
    irqbus_status status = request->verb == INPUT_COUNT ? irqbus_input_count(bus, &count)
                           : request->verb == INPUT_CHECK
                               ? irqbus_input_check(bus, &fault)
                               : irqbus_input_peek(bus, request->number, &payload, &info);
    result seen = status == IRQBUS_OK ? read_payload(status, NULL, &info) : just(status);
    seen.id = just(count + fault).value;
    return seen;
}

// Null is reported as empty. The payload is not read if a second reader may have consumed it.
static result peek(irqbus_subscriber *subscriber, size_t n)
{
    irqbus_info info;
    const void *payload = irqbus_peek(subscriber, n, &info);
    if (!payload) {
        return just(IRQBUS_EMPTY);
    }
    const bool is_owners = (uintptr_t)payload - (uintptr_t)stage.payloads < sizeof stage.payloads;
    return is_owners || (uintptr_t)payload % IRQBUS_ALIGN == 0
               ? read_payload(IRQBUS_OK, payload, &info)
               : just(DAMAGED);
}

static result receive(irqbus_subscriber *subscriber, size_t capacity)
{
    buffer received;
    irqbus_info info;
    scribble(&received, sizeof received);
    return read_received(irqbus_receive(subscriber, &received, capacity, &info), &received, &info);
}

static irqbus_publisher_stats publisher_stats(unsigned object)
{
    return object == PUBLISHER ? irqbus_publisher_get_stats(&stage.publisher)
                               : irqbus_shared_publisher_get_stats(&stage.shared);
}

result library_perform(const call *request)
{
    const unsigned object = request->object;
    const unsigned number = request->number;
    irqbus *bus = &stage.buses[object == OTHER_BUS ? OTHER_BUS : request->bus];
    subscriber_memory *memory = &stage.subscribers[object == NEIGHBOUR];
    irqbus_subscriber *subscriber = &memory->subscriber;
    switch (request->verb) {
    case INIT_BUS:
        return just(irqbus_init(bus, wake_hook(), (void *)(uintptr_t)object));
    case INIT_PUBLISHER:
        return just(irqbus_publisher_init(&stage.publisher, bus, LONG_SIZE, PUBLISHER_SLOTS,
                                          stage.publisher_storage, sizeof stage.publisher_storage));
    case INIT_SHARED:
        return just(irqbus_shared_publisher_init(&stage.shared, bus, LONG_SIZE, SHARED_SLOTS,
                                                 SHARED_NESTING, stage.shared_storage,
                                                 sizeof stage.shared_storage));
    case INIT_MESSAGE:
        return just(irqbus_message_init(&stage.message, on_done, NULL));
    case INIT_SUBSCRIBER:
        return just(init_subscriber(object));
    case INIT_RETAINED:
        return just(init_retained(object));
    case PUBLISH:
        return just(irqbus_publish(&stage.publisher, number, payload_for(request), request->size));
    case LOAN:
        return just(loan());
    case COMMIT:
        write_payload(stage.loan, request);
        return just(irqbus_commit(&stage.publisher, number, request->size));
    case CANCEL:
        return just(irqbus_cancel(&stage.publisher));
    case SHARE:
        return just(
            irqbus_shared_publish(&stage.shared, number, payload_for(request), request->size));
    case POST:
    case POST_REFERENCE:
        return just(post(request));
    case IS_FREE:
        return just(irqbus_message_is_free(&stage.message));
    case RUN:
        return just(irqbus_copier_run(bus, number == NO_BUDGET ? SIZE_MAX : number));
    case INPUT_STATUS:
        return just(irqbus_input_status(bus));
    case INPUT_COUNT:
    case INPUT_PEEK:
    case INPUT_CHECK:
        return inspect_input(bus, request);
    case REGISTER:
        return just(irqbus_register(bus, subscriber));
    case UNREGISTER:
        return just(irqbus_unregister(subscriber));
    case SUBSCRIBE:
        return just(irqbus_subscribe(subscriber, number));
    case SUBSCRIBE_ALL:
        return just(irqbus_subscribe_all(subscriber));
    case UNSUBSCRIBE:
        return just(irqbus_unsubscribe(subscriber, number));
    case UNSUBSCRIBE_ALL:
        return just(irqbus_unsubscribe_all(subscriber));
    case RETAIN:
        return just(irqbus_retain(bus, &stage.retained[object - RETAINED_COMMON].retained));
    case COUNT:
        return just(irqbus_count(subscriber));
    case PEEK:
        return peek(subscriber, number);
    case CONSUME:
        return just(irqbus_consume(subscriber));
    case RECEIVE:
        return receive(subscriber, number);
    case DISCARD:
        return just(irqbus_discard(subscriber));
    case REFUSED:
        return just(publisher_stats(object).refused);
    case LOST:
        return just(irqbus_subscriber_get_stats(subscriber).lost);
#if IRQBUS_STATS
    case ACCEPTED:
        return just(publisher_stats(object).accepted);
    case DELIVERED:
        return just(irqbus_subscriber_get_stats(subscriber).delivered);
    case UNWANTED:
        return just(irqbus_unwanted(bus));
#endif
    case FREE:
        scribble(memory, sizeof *memory);
        return just(0);
    default:
        return just(0);
    }
}
