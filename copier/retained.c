// Retained topics: keeping each one's last value, and handing it to those who come later.
//
// A change only notes which values a callback is owed. The holder of the bus's lock hands them
// over, at the end of its own change or after a callback, and so never while one of that bus is
// running.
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

irqbus_subscriber *irqbus_keep_value(irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    irqbus_retained *retained = (irqbus_retained *)subscriber;
    irqbus_envelope *value = value_of(retained);
    irqbus_view view = irqbus_open_envelope(envelope, NULL);
    value->tag = 0;
    if (view.size <= retained->max_value) {
        irqbus_copy(irqbus_envelope_payload(value), view.payload, view.size);
        IRQBUS_COPY_ORIGIN(value, envelope);
        value->tag = irqbus_tag(retained->topic, view.size);
    }
    make_newest(IRQBUS_LOAD(subscriber->bus), retained);
    return subscriber->next;
}

// The topic of the message that is part way, if that has yet to come to this subscriber. The
// retained copy is of that very message, and only one of the two may arrive.
static irqbus_topic topic_on_its_way(const irqbus *bus, const irqbus_subscriber *subscriber)
{
    const irqbus_envelope *message = IRQBUS_LOAD(bus->progress.message);
    const irqbus_subscriber *later = message ? bus->progress.cursor : NULL;
    while (later && later != subscriber) {
        later = later->next;
    }
    return later && !later->mark ? irqbus_tag_topic(IRQBUS_LOAD(message->tag)) : IRQBUS_TOPICS;
}

static void give_to_queue(irqbus *bus, irqbus_subscriber *subscriber, irqbus_retained *retained)
{
    irqbus_envelope *value = value_of(retained);
    const bool is_lossless = subscriber->config->policy == IRQBUS_LOSSLESS;
    const bool is_on_its_way = topic_on_its_way(bus, subscriber) == retained->topic;
    // The message itself does better than its copy if it comes by reference, or can wait.
    if (is_on_its_way && (!irqbus_fits(subscriber, value->tag) ||
                          (is_lossless && irqbus_overflows(subscriber, value)))) {
        return;
    }
    bus->retention.is_giving = true;
    irqbus_full_handler *put = is_lossless ? irqbus_drop_newest : subscriber->config->when_full;
    (void)put(subscriber, value);
    // cppcheck-suppress redundantAssignment ; the handler reads it, through the subscriber
    bus->retention.is_giving = false;
    if (is_on_its_way || subscriber->mark) {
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

static void observe(irqbus_change *change, bool is_made)
{
    irqbus *bus = change->bus;
    irqbus_subscriber *subscriber = change->subscriber;
    const bool is_registered = *change->link == subscriber;
    if (!is_made) {
        for (size_t i = 0; i < IRQBUS_TOPIC_WORDS; i++) {
            change->had.words[i] = is_registered ? subscriber->topics.words[i] : 0;
        }
        change->on_its_way = topic_on_its_way(bus, subscriber);
        bus->retention.round += !IRQBUS_LOAD(bus->call.subscriber);
        return;
    }
    for (irqbus_retained *retained = bus->retention.oldest; retained; retained = retained->newer) {
        const bool had = irqbus_topic_in(&change->had, retained->topic);
        const bool has = is_registered && irqbus_topic_in(&subscriber->topics, retained->topic);
        if (has && !had && value_of(retained)->tag != 0) {
            gain(bus, subscriber, retained);
        } else if (had && !has && subscriber->config->callback) {
            give_up(bus, subscriber, retained->topic, change->on_its_way);
        }
    }
}

static irqbus_status start_keeping(irqbus_change *change, irqbus_retained *retained)
{
    irqbus *bus = change->bus;
    irqbus_subscriber *subscriber = &retained->subscriber;
    const irqbus_topic topic = retained->topic;
    if (!irqbus_may_join(change)) {
        return IRQBUS_INVALID;
    }
    for (const irqbus_retained *other = bus->retention.oldest; other; other = other->newer) {
        if (other->topic == topic) {
            return IRQBUS_INVALID;
        }
    }
    value_of(retained)->tag = 0; // it may be from before the bus was set up anew
    make_newest(bus, retained);
    bus->retention.observe = observe;
    // As this change will be seen to end, though perhaps not to begin.
    irqbus_topics_fill(&change->had, false);
    change->on_its_way = IRQBUS_TOPICS;
    // At the front, so that the copy is made before any callback or full queue meets the message.
    irqbus_topic_add(&subscriber->topics, topic);
    subscriber->mark = IRQBUS_MARK_NONE;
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
    irqbus_change change;
    irqbus_status status = irqbus_begin_change(&change, &retained->subscriber, bus);
    if (status == IRQBUS_OK) {
        status = start_keeping(&change, retained);
        irqbus_end_change(&change);
    }
    return status;
}
