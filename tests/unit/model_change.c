#include "model.h"

#include <string.h>

static void enter(model_bus *bus, model_subscriber *subscriber)
{
    subscriber->bus = bus;
    bus->members[bus->member_count++] = subscriber;
    gain_topics(subscriber, subscriber->topics);
}

static void leave(model_bus *bus, model_subscriber *subscriber)
{
    size_t at = 0;
    while (bus->members[at] != subscriber) {
        at++;
    }
    memmove(&bus->members[at], &bus->members[at + 1],
            (--bus->member_count - at) * sizeof(model_subscriber *));
    subscriber->is_ahead = false;
    subscriber->came_from_polled_bus = !bus->has_hook;
    if (queue_has_reference(&subscriber->queue)) {
        while (subscriber->queue.count > 0) {
            release_later(queue_drop(&subscriber->queue), subscriber);
        }
        follow_returns(subscriber);
    }
    subscriber->bus = NULL;
}

static void apply(const event *call, model_bus *bus, model_subscriber *subscriber)
{
    const unsigned topics = (unsigned)call->argument;
    const unsigned had = subscriber->topics;
    if (call->kind == RETAIN) {
        bus->retained[call->object] = (model_retained){.exists = true, .max_size = call->argument};
    } else if (call->kind == REGISTER) {
        enter(bus, subscriber);
    } else if (call->kind == UNREGISTER) {
        lose_topics(subscriber, had);
        leave(bus, subscriber);
    } else if (call->kind == UNSUBSCRIBE) {
        subscriber->topics &= ~topics;
        lose_topics(subscriber, topics & had);
    } else {
        subscriber->topics |= topics;
        gain_topics(subscriber, topics & ~had);
    }
}

static bool is_invalid(const event *call, const model_bus *bus, const model_subscriber *subscriber)
{
    if (call->kind == RETAIN) {
        return bus->retained[call->object].exists;
    }
    // The last is a lossless queue whose messages would wake nobody.
    return call->kind == REGISTER &&
           (subscriber->bus ||
            (subscriber->queue.setup.policy == IRQBUS_LOSSLESS && subscriber->queue.count > 0 &&
             subscriber->came_from_polled_bus && bus->has_hook));
}

static void judge_without_bus(const event *call, model_subscriber *subscriber)
{
    expect_status(call, call->kind == UNREGISTER ? IRQBUS_INVALID : IRQBUS_OK);
    if (call->kind == SUBSCRIBE) {
        subscriber->topics |= (unsigned)call->argument;
    } else if (call->kind == UNSUBSCRIBE) {
        subscriber->topics &= ~(unsigned)call->argument;
    }
}

void judge_change(const event *call)
{
    model_subscriber *subscriber = &world.subscribers[call->object];
    const bool goes_to_named_bus =
        call->kind == RETAIN || (call->kind == REGISTER && !subscriber->bus);
    model_bus *bus = goes_to_named_bus ? &world.buses[call->bus] : subscriber->bus;
    if (!bus) {
        judge_without_bus(call, subscriber);
        return;
    }
    // A call that both collides and makes no sense may name either cause.
    const bool collides =
        bus->is_locked || (call->kind == REGISTER && world.buses[call->bus].is_locked);
    if (collides && call->status == IRQBUS_BUSY) {
        return;
    }
    if (bus->is_locked) {
        REQUIRE(call->status == IRQBUS_INVALID && is_invalid(call, bus, subscriber),
                "a hook of the copier or of a change is turned away");
        return;
    }
    REQUIRE(call->status != IRQBUS_BUSY, "a change gets in on a free bus and in its callbacks");
    expect_status(call, is_invalid(call, bus, subscriber) ? IRQBUS_INVALID : IRQBUS_OK);
    bus->is_locked = true;
    if (call->status == IRQBUS_OK) {
        apply(call, bus, subscriber);
    }
    if (!bus->has_callback_running) {
        follow_replays(bus);
    }
    bus->is_locked = false;
}
