#include "model.h"

#include <string.h>

static size_t index_of(const model_subscriber *subscriber)
{
    return (size_t)(subscriber - world.subscribers);
}

bool has_topic(unsigned topics, size_t topic)
{
    return topics >> topic & 1;
}

void call_back(model_bus *bus, model_subscriber *subscriber, const note *given)
{
    REQUIRE(comes_next(CALLBACK, index_of(subscriber)),
            "each callback gets each message, in the order of registration");
    expect_content(&trace_next()->content, given);
    subscriber->queue.totals.passed++;
    subscriber->running_on = bus;
    bus->is_locked = false;
    bus->has_callback_running = true;
    follow_hook(CALLBACK, index_of(subscriber), "a callback is called");
    bus->has_callback_running = false;
    bus->is_locked = true;
    subscriber->running_on = NULL;
    follow_bus_hooks(bus); // another bus may have waited for it
}

void put_and_wake(model_subscriber *subscriber, const note *offered)
{
    const setup *made = &subscriber->queue.setup;
    const outcome result = queue_put(&subscriber->queue, *offered);
    // A reader may have been turned away while the copier looked for a message to drop.
    if (made->has_hook &&
        (result == ARRIVED || (result == NO_ROOM && made->policy == IRQBUS_DROP_OLDEST))) {
        follow_hook(WAKE_READER, index_of(subscriber), "a reader is woken for each message");
    }
}

static bool wants_oldest(const model_bus *bus, const model_subscriber *subscriber)
{
    return has_topic(subscriber->topics, bus->input[0].content.topic);
}

static bool holds_up(const model_bus *bus, const model_subscriber *subscriber)
{
    return subscriber->queue.setup.is_callback
               ? subscriber->running_on != NULL
               : queue_must_wait(&subscriber->queue, &bus->input[0]);
}

static model_subscriber *first_ahead(const model_bus *bus)
{
    for (size_t i = 0; i < bus->member_count; i++) {
        if (bus->members[i]->is_ahead) {
            return bus->members[i];
        }
    }
    return NULL;
}

static bool owes_values(const model_bus *bus)
{
    for (size_t i = 0; i < bus->member_count; i++) {
        if (bus->members[i]->owed) {
            return true;
        }
    }
    return false;
}

static void catch_up(model_bus *bus)
{
    follow_replays(bus);
    follow_returns(bus);
}

static void deliver(model_bus *bus, model_subscriber *subscriber)
{
    if (subscriber->queue.setup.is_callback) {
        call_back(bus, subscriber, &bus->input[0]);
        catch_up(bus);
        return;
    }
    release(queue_make_room(&subscriber->queue, &bus->input[0]));
    put_and_wake(subscriber, &bus->input[0]);
}

static void begin_message(model_bus *bus)
{
    bool is_wanted = bus->retained[bus->input[0].content.topic].exists;
    for (size_t i = 0; i < bus->member_count; i++) {
        bus->members[i]->is_ahead = true;
        is_wanted |= wants_oldest(bus, bus->members[i]);
    }
    bus->unwanted += !is_wanted;
    bus->is_part_way = true;
    keep_value(bus);
}

static void finish_message(model_bus *bus)
{
    const note finished = bus->input[0];
    memmove(&bus->input[0], &bus->input[1], --bus->waiting * sizeof(note));
    bus->is_part_way = false;
    if (finished.publisher) {
        finished.publisher->waiting--;
    }
    release(finished.message);
}

// False if there is no message, or if it has to wait.
static bool handle_oldest(model_bus *bus)
{
    if (bus->waiting == 0 || owes_values(bus)) {
        return false;
    }
    if (!bus->is_part_way) {
        begin_message(bus);
    }
    for (model_subscriber *next; (next = first_ahead(bus)) != NULL;) {
        if (wants_oldest(bus, next) && holds_up(bus, next)) {
            return false;
        }
        next->is_ahead = false;
        if (wants_oldest(bus, next)) {
            deliver(bus, next);
        }
        if (owes_values(bus)) {
            return false; // to a callback that runs on another bus
        }
    }
    finish_message(bus);
    return true;
}

size_t model_run(model_bus *bus, size_t budget)
{
    size_t handled = 0;
    bus->is_woken = false;
    if (bus->is_locked || bus->has_callback_running) {
        return 0;
    }
    bus->is_locked = true;
    catch_up(bus);
    while (handled < budget && handle_oldest(bus)) {
        handled++;
    }
    bus->is_locked = false;
    return handled;
}

bool has_work(const model_bus *bus)
{
    const model_subscriber *next = first_ahead(bus);
    const bool is_held = next && wants_oldest(bus, next) && holds_up(bus, next);
    return has_returns(bus) || owes_values(bus) || (bus->waiting != 0 && !is_held);
}
