// Retained topics: keeping each one's last value, and handing it to those who come later.
//
// A change never runs a callback. It notes which values the callback is owed, and whoever holds the
// bus hands them over once no callback of that bus is running.
#include <irqbus/detail/callback.h>
#include <irqbus/detail/input_queue.h>
#include <irqbus/detail/put.h>
#include <irqbus/detail/release.h>
#include <irqbus/retained.h>

// Its tag is zero while there is no value.
static irqbus_envelope *value_of(const irqbus_retained *retained)
{
    return irqbus_offset(retained->subscriber.config->first, 0);
}

static void make_newest(irqbus *bus, irqbus_retained *retained)
{
    irqbus_retained **link = &bus->retention.oldest;
    while (*link) {
        if (*link == retained) {
            *link = retained->newer;
        } else {
            link = &(*link)->newer;
        }
    }
    retained->newer = NULL;
    *link = retained;
}

irqbus_verdict irqbus_keep_value(irqbus *bus, irqbus_subscriber *subscriber,
                                 irqbus_envelope *envelope)
{
    irqbus_retained *retained = (irqbus_retained *)subscriber;
    irqbus_envelope *value = value_of(retained);
    irqbus_view view = irqbus_open_envelope(envelope, NULL);
    value->tag = 0;
    if (view.size <= retained->max_value) {
        irqbus_copy(irqbus_envelope_payload(value), view.payload, view.size);
        value->tag = irqbus_tag(retained->topic, view.size);
    }
    make_newest(bus, retained);
    return IRQBUS_VERDICT_DONE;
}

// The topic of the message that is part way, if that has yet to come to this subscriber. The
// retained copy is of that very message, and only one of the two may arrive.
static irqbus_topic topic_on_its_way(const irqbus *bus, const irqbus_subscriber *subscriber)
{
    const irqbus_envelope *message = IRQBUS_LOAD(bus->progress.message);
    const irqbus_subscriber *later = message && !subscriber->skip ? bus->progress.cursor : NULL;
    while (later && later != subscriber) {
        later = later->next;
    }
    return later ? irqbus_tag_topic(IRQBUS_LOAD(message->tag)) : IRQBUS_TOPICS;
}

static void give_to_queue(irqbus *bus, irqbus_subscriber *subscriber, irqbus_retained *retained)
{
    irqbus_envelope *value = value_of(retained);
    const size_t size = irqbus_tag_size(value->tag);
    const bool is_on_its_way = topic_on_its_way(bus, subscriber) == retained->topic;
    // The message itself does better than its copy if it can wait, or comes by reference.
    if (is_on_its_way && size > subscriber->max_size) {
        return;
    }
    const irqbus_verdict verdict = irqbus_make_room(bus, subscriber, value, size);
    if (is_on_its_way && verdict == IRQBUS_VERDICT_WAIT) {
        return;
    }
    if (verdict == IRQBUS_VERDICT_PUT) {
        irqbus_slot *slot = irqbus_take_slot_after_loss(subscriber, value->tag);
        irqbus_copy(irqbus_slot_payload(slot), irqbus_envelope_payload(value), size);
        irqbus_hand_over(subscriber);
    } else if (verdict == IRQBUS_VERDICT_WAIT) {
        irqbus_lose(subscriber, 1);
    }
    if (is_on_its_way || subscriber->skip) {
        irqbus_skip(bus, subscriber);
    }
}

// The oldest value that the subscriber is owed, or null.
static irqbus_retained *oldest_owed(const irqbus *bus, const irqbus_subscriber *subscriber)
{
    irqbus_retained *retained = subscriber->config->callback ? bus->retention.oldest : NULL;
    while (retained &&
           !irqbus_topic_in(&irqbus_callback_state_of(subscriber)->owed, retained->topic)) {
        retained = retained->newer;
    }
    return retained;
}

static void give_to_callback(irqbus *bus, irqbus_subscriber *subscriber, irqbus_retained *retained)
{
    irqbus_topic_remove(&irqbus_callback_state_of(subscriber)->owed, retained->topic);
    if (topic_on_its_way(bus, subscriber) == retained->topic) {
        irqbus_skip(bus, subscriber);
    }
    irqbus_run_callback(bus, subscriber, value_of(retained));
}

static bool catch_up(irqbus *bus, bool in_copier)
{
    bool is_done = true;
    irqbus_subscriber *subscriber = bus->subscribers;
    while (subscriber) {
        irqbus_retained *retained = oldest_owed(bus, subscriber);
        if (retained && !irqbus_runs_elsewhere(bus, subscriber)) {
            give_to_callback(bus, subscriber, retained);
            // The callback may have changed the list, and what anyone is owed.
            subscriber = bus->subscribers;
            is_done = true;
        } else {
            is_done &= !retained;
            subscriber = subscriber->next;
        }
    }
    irqbus_node *evicted = in_copier ? bus->retention.evicted : NULL;
    if (evicted) {
        bus->retention.evicted = NULL;
        irqbus_return_messages(evicted);
    }
    bus->retention.catch_up = is_done && !bus->retention.evicted ? NULL : catch_up;
    return is_done;
}

// What a callback has given up in this round, during which no value can change: it need not get
// those again, and so a callback that leaves and joins comes to an end. Null outside a callback.
static irqbus_topic_set *given_up_by(irqbus *bus, irqbus_subscriber *subscriber)
{
    irqbus_callback_state *state = irqbus_callback_state_of(subscriber);
    // While it runs on another bus, the record is that one's.
    if (!IRQBUS_LOAD(bus->call.subscriber) ||
        (state->left != bus && irqbus_runs_elsewhere(bus, subscriber))) {
        return NULL;
    }
    if (state->bus != bus || state->round != bus->retention.round) {
        state->bus = bus;
        state->round = bus->retention.round;
        irqbus_topics_fill(&state->given_up, false);
    }
    return &state->given_up;
}

static void gain(irqbus *bus, irqbus_subscriber *subscriber, irqbus_retained *retained)
{
    if (subscriber->config->callback) {
        const irqbus_topic_set *given_up = given_up_by(bus, subscriber);
        if (given_up && irqbus_topic_in(given_up, retained->topic)) {
            return;
        }
        irqbus_topic_add(&irqbus_callback_state_of(subscriber)->owed, retained->topic);
    } else {
        give_to_queue(bus, subscriber, retained);
    }
    if (subscriber->config->callback || bus->retention.evicted) {
        bus->retention.catch_up = catch_up;
    }
}

static void give_up(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic,
                    irqbus_topic on_its_way)
{
    irqbus_topic_set *owed = &irqbus_callback_state_of(subscriber)->owed;
    irqbus_topic_set *given_up = given_up_by(bus, subscriber);
    if (given_up && !irqbus_topic_in(owed, topic) && topic != on_its_way) {
        irqbus_topic_add(given_up, topic);
    }
    irqbus_topic_remove(owed, topic);
}

static irqbus_status edit_with_values(irqbus *bus, irqbus_subscriber *subscriber,
                                      irqbus_topic topic, irqbus_subscriber **link,
                                      irqbus_edit *edit)
{
    irqbus_topic_set before;
    for (size_t i = 0; i < IRQBUS_TOPIC_WORDS; i++) {
        before.words[i] = *link == subscriber ? subscriber->topics.words[i] : 0;
    }
    const irqbus_topic on_its_way = topic_on_its_way(bus, subscriber);
    bus->retention.round += !IRQBUS_LOAD(bus->call.subscriber);

    const irqbus_status status = edit(bus, subscriber, topic, link);

    for (irqbus_retained *retained = bus->retention.oldest; retained; retained = retained->newer) {
        const bool had = irqbus_topic_in(&before, retained->topic);
        const bool has =
            *link == subscriber && irqbus_topic_in(&subscriber->topics, retained->topic);
        if (has && !had && value_of(retained)->tag != 0) {
            gain(bus, subscriber, retained);
        } else if (had && !has && subscriber->config->callback) {
            give_up(bus, subscriber, retained->topic, on_its_way);
        }
    }
    return status;
}

static irqbus_status start_keeping(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic,
                                   irqbus_subscriber **link)
{
    if (!IRQBUS_LOAD(bus->layout) || *link) {
        return IRQBUS_INVALID;
    }
    for (const irqbus_retained *other = bus->retention.oldest; other; other = other->newer) {
        if (other->topic == topic) {
            return IRQBUS_INVALID;
        }
    }
    irqbus_retained *retained = (irqbus_retained *)subscriber;
    value_of(retained)->tag = 0; // it may be from before the bus was set up anew
    make_newest(bus, retained);
    bus->retention.edit = edit_with_values;
    // At the front, so that the copy is made before any callback or full queue meets the message.
    irqbus_topic_add(&subscriber->topics, topic);
    subscriber->skip = false;
    subscriber->next = bus->subscribers;
    bus->subscribers = subscriber;
    IRQBUS_RELEASE(subscriber->bus, bus);
    return IRQBUS_OK;
}

irqbus_status irqbus_retain(irqbus *bus, irqbus_retained *retained)
{
    if (!bus || !retained) {
        return IRQBUS_INVALID;
    }
    return irqbus_change(bus, &retained->subscriber, retained->topic, start_keeping);
}
