#include "model.h"

#include <string.h>

// NOLINTBEGIN(misc-no-recursion): the calls that it follows are nested

model world;

static void judge_call(void);

static void follow_calls(void)
{
    while (trace_next()->kind != END) {
        judge_call();
    }
    trace_take();
}

bool comes_next(event_kind kind, size_t object)
{
    return trace_next()->kind == kind && trace_next()->object == object;
}

void follow_hook(event_kind kind, size_t object, const char *rule)
{
    REQUIRE(comes_next(kind, object), rule);
    trace_take();
    follow_calls();
}

void follow_bus_hooks(const model_bus *except)
{
    while (trace_next()->kind == WAKE_COPIER && &world.buses[trace_next()->bus] != except) {
        world.buses[trace_take()->bus].is_woken = true;
        follow_calls();
    }
}

void release(model_message *message)
{
    if (message && --message->holders == 0) {
        follow_hook(DONE, (size_t)(message - world.messages),
                    "the owner is told as soon as its message is free");
    }
}

void release_later(model_message *message, const void *by)
{
    if (message && message->holders == 1) {
        message->returned_by = by;
    } else {
        release(message);
    }
}

bool has_returns(const void *by)
{
    for (size_t i = 0; i < MESSAGES; i++) {
        if (world.messages[i].returned_by == by) {
            return true;
        }
    }
    return false;
}

void follow_returns(const void *by)
{
    while (has_returns(by)) {
        const event *next = trace_next();
        REQUIRE(next->kind == DONE && world.messages[next->object].returned_by == by,
                "the owner is told as soon as its message is free");
        world.messages[next->object].returned_by = NULL;
        release(&world.messages[next->object]);
    }
}

void expect_content(const content *seen, const note *expected)
{
    REQUIRE(seen->topic == expected->content.topic && seen->size == expected->content.size &&
                seen->first_byte == expected->content.first_byte,
            "messages arrive once each, in order");
    REQUIRE(seen->lost == expected->content.lost, "a message reports the losses before it");
    if (expected->message) {
        REQUIRE(seen->address == expected->content.address, "posted memory is not copied");
    } else {
        REQUIRE((uintptr_t)seen->address % IRQBUS_ALIGN == 0, "a copy is aligned");
    }
}

void expect_status(const event *call, irqbus_status expected)
{
    REQUIRE(call->status == expected, "a call gives the status that its header names");
}

static void expect_totals(const totals *seen, const totals *expected)
{
    REQUIRE(seen->failed == expected->failed, "each refusal and loss is counted");
    REQUIRE(!IRQBUS_STATS ||
                (seen->passed == expected->passed && seen->high_water == expected->high_water),
            "the statistics are exact");
}

static void send(model_bus *bus, note sent)
{
    sent.number = bus->sent++;
    bus->input[bus->waiting++] = sent;
    REQUIRE(!bus->has_hook || trace_next()->kind == WAKE_COPIER, "each message wakes the copier");
}

static void judge_publish(const event *call)
{
    model_publisher *publisher = &world.publishers[call->object];
    irqbus_status status = publisher->waiting == publisher->setup.depth ? IRQBUS_FULL : IRQBUS_OK;
    status = call->content.size > publisher->setup.max_size ? IRQBUS_TOO_BIG : status;
    expect_status(call, status);
    if (status != IRQBUS_OK) {
        publisher->totals.failed++;
        return;
    }
    publisher->waiting++;
    publisher->totals.passed++;
    publisher->totals.high_water =
        IRQBUS_LARGER(publisher->totals.high_water, (unsigned)publisher->waiting);
    send(publisher->bus, (note){.content = call->content, .publisher = publisher});
}

static void judge_post(const event *call)
{
    model_message *message = &world.messages[call->object];
    expect_status(call, message->holders ? IRQBUS_BUSY : IRQBUS_OK);
    if (!message->holders) {
        message->holders = 1;
        send(&world.buses[call->bus], (note){.content = call->content,
                                             .message = message,
                                             .is_reference = call->kind == POST_REFERENCE});
    }
}

static void judge_input(const event *call)
{
    const model_bus *bus = &world.buses[call->bus];
    if (bus->is_locked || bus->has_callback_running) {
        expect_status(call, IRQBUS_BUSY);
    } else if (call->kind == INPUT_COUNT) {
        expect_status(call, IRQBUS_OK);
        REQUIRE(call->result == bus->waiting, "the input queue counts what is waiting");
    } else if (call->argument < bus->waiting) {
        expect_status(call, IRQBUS_OK);
        expect_content(&call->content, &bus->input[call->argument]);
    } else {
        expect_status(call, IRQBUS_EMPTY);
    }
}

// The bus's hook comes first, if there is back-pressure to lift.
static void consume(model_queue *queue)
{
    model_message *message = queue_consume(queue);
    follow_bus_hooks(NULL);
    release(message);
}

static void judge_read(const event *call)
{
    model_queue *queue = &world.subscribers[call->object].queue;
    const size_t n = call->kind == PEEK ? call->argument : 0;
    if (n >= queue->count) {
        expect_status(call, IRQBUS_EMPTY);
        return;
    }
    queue->held = IRQBUS_LARGER(queue->held, n + 1);
    if (call->kind == RECEIVE && queue->unread[0].content.size > call->argument) {
        expect_status(call, IRQBUS_TOO_BIG);
        return;
    }
    expect_status(call, IRQBUS_OK);
    if (call->kind == PEEK) {
        expect_content(&call->content, &queue->unread[n]);
        return;
    }
    if (call->kind == RECEIVE) {
        content copied = call->content;
        copied.address = queue->unread[0].message ? queue->unread[0].content.address : NULL;
        expect_content(&copied, &queue->unread[0]);
    }
    consume(queue);
}

static void judge_discard(const event *call)
{
    model_queue *queue = &world.subscribers[call->object].queue;
    expect_status(call, IRQBUS_OK);
    while (queue->count > 0) {
        release_later(queue_consume(queue), call);
    }
    follow_bus_hooks(NULL);
    follow_returns(call);
}

static void judge_call(void)
{
    const event *call = trace_take();
    const size_t object = call->object;
    model_bus *bus = &world.buses[call->bus];
    switch (call->kind) {
    case NEW_BUS:
        bus->has_hook = call->setup.has_hook;
        break;
    case NEW_PUBLISHER:
        world.publishers[object] = (model_publisher){.bus = bus, .setup = call->setup};
        break;
    case NEW_SUBSCRIBER:
        world.subscribers[object] = (model_subscriber){.queue.setup = call->setup};
        break;
    case PUBLISH:
        judge_publish(call);
        break;
    case POST:
    case POST_REFERENCE:
        judge_post(call);
        break;
    case IS_FREE:
        REQUIRE(call->result == !world.messages[object].holders,
                "a message is in flight until its last reader is done");
        break;
    case RUN:
        REQUIRE(model_run(bus, call->argument) == call->result, "the copier does all that it can");
        break;
    case INPUT_COUNT:
    case INPUT_PEEK:
        judge_input(call);
        break;
    case REGISTER:
    case UNREGISTER:
    case SUBSCRIBE:
    case UNSUBSCRIBE:
    case RETAIN:
        judge_change(call);
        break;
    case COUNT:
        REQUIRE(call->result == world.subscribers[object].queue.count,
                "a queue holds each message once");
        break;
    case PEEK:
    case CONSUME:
    case RECEIVE:
        judge_read(call);
        break;
    case DISCARD:
        judge_discard(call);
        break;
    case BUS_STATS:
        REQUIRE(call->totals.failed == bus->unwanted, "the statistics are exact");
        break;
    case PUBLISHER_STATS:
        expect_totals(&call->totals, &world.publishers[object].totals);
        break;
    case SUBSCRIBER_STATS:
        expect_totals(&call->totals, &world.subscribers[object].queue.totals);
        break;
    default:
        trace_fail("only calls are made here");
    }
    follow_bus_hooks(NULL);
    const event_kind next = trace_take()->kind;
    REQUIRE(next != CALLBACK, "a callback gets nothing twice, and not inside another of its bus");
    REQUIRE(next != DONE, "the owner is told once, and by the call that frees its message");
    REQUIRE(next == END, "a reader is woken only for its messages");
}

// NOLINTEND(misc-no-recursion)

void model_start(void)
{
    memset(&world, 0, sizeof world);
}

void model_judge(void)
{
    while (trace_next()) {
        judge_call();
    }
    for (const model_bus *bus = world.buses; bus < world.buses + BUSES; bus++) {
        REQUIRE(!bus->has_hook || bus->is_woken || !has_work(bus), "no wake-up is lost");
    }
}
