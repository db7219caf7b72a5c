#include "model.h"

static bool is_to_come(const model_subscriber *subscriber, size_t topic)
{
    return subscriber->is_ahead && subscriber->bus->input[0].content.topic == topic;
}

// The topic among `topics` whose value was published first, or TOPICS if none has one.
static size_t oldest_value(const model_bus *bus, unsigned topics)
{
    size_t oldest = TOPICS;
    for (size_t topic = 0; topic < TOPICS; topic++) {
        const model_retained *kept = &bus->retained[topic];
        if (has_topic(topics, topic) && kept->has_value &&
            (oldest == TOPICS || kept->value.number < bus->retained[oldest].value.number)) {
            oldest = topic;
        }
    }
    return oldest;
}

void keep_value(model_bus *bus)
{
    model_retained *kept = &bus->retained[bus->input[0].content.topic];
    kept->has_value = kept->exists && bus->input[0].content.size <= kept->max_size;
    kept->value = (note){.content = bus->input[0].content, .number = bus->input[0].number};
}

static void replay_to_queue(model_bus *bus, model_subscriber *subscriber, size_t topic)
{
    const note *value = &bus->retained[topic].value;
    if (is_to_come(subscriber, topic)) {
        // The message itself can wait for room, and as a reference it fits every queue.
        if (queue_must_wait(&subscriber->queue, value) ||
            value->content.size > subscriber->queue.setup.max_size) {
            return;
        }
        subscriber->is_ahead = false;
    }
    release_later(queue_make_room(&subscriber->queue, value), bus);
    put_and_wake(subscriber, value);
}

// Null outside a callback. A callback remembers what it gave up on one bus only: the one that it is
// running on, or else the last on which it gained or lost a retained topic inside a callback.
static unsigned *given_up_by(model_subscriber *subscriber)
{
    model_bus *bus = subscriber->bus;
    if (!bus->has_callback_running || (subscriber->running_on && subscriber->running_on != bus)) {
        return NULL;
    }
    if (subscriber->given_up_on != bus) {
        subscriber->given_up_on = bus;
        subscriber->given_up = 0;
    }
    return &subscriber->given_up;
}

void gain_topics(model_subscriber *subscriber, unsigned topics)
{
    model_bus *bus = subscriber->bus;
    for (size_t topic; (topic = oldest_value(bus, topics)) != TOPICS; topics &= ~(1U << topic)) {
        if (subscriber->queue.setup.is_callback) {
            const unsigned *given_up = given_up_by(subscriber);
            subscriber->owed |= 1U << topic & ~(given_up ? *given_up : 0);
        } else {
            replay_to_queue(bus, subscriber, topic);
        }
    }
}

void lose_topics(model_subscriber *subscriber, unsigned topics)
{
    for (size_t topic = 0; topic < TOPICS; topic++) {
        if (has_topic(topics, topic) && subscriber->bus->retained[topic].exists) {
            unsigned *given_up = given_up_by(subscriber);
            if (given_up && !is_to_come(subscriber, topic)) {
                *given_up |= 1U << topic & ~subscriber->owed;
            }
        }
    }
    subscriber->owed &= ~topics;
}

// No order is promised among the callbacks that have values to come.
void follow_replays(model_bus *bus)
{
    for (const event *next; (next = trace_next())->kind == CALLBACK;) {
        model_subscriber *subscriber = &world.subscribers[next->object];
        if (subscriber->bus != bus || !subscriber->owed) {
            break;
        }
        const size_t topic = oldest_value(bus, subscriber->owed);
        subscriber->owed &= ~(1U << topic);
        subscriber->is_ahead &= !is_to_come(subscriber, topic);
        call_back(bus, subscriber, &bus->retained[topic].value);
    }
    for (model_subscriber *s = world.subscribers; s < world.subscribers + SUBSCRIBERS; s++) {
        REQUIRE(s->bus != bus || !s->owed || s->running_on,
                "a callback gets its retained values as soon as none of its bus is running");
        if (s->given_up_on == bus) {
            s->given_up = 0;
        }
    }
}
