#include <irqbus/detail/change.h>
#include <irqbus/detail/delivery.h>
#include <irqbus/retained.h>

static irqbus_envelope *value_of(const irqbus_subscriber *keeper)
{
    return irqbus_offset(keeper->shape->first, IRQBUS_SLOT_SIZE);
}

static bool keep(irqbus_subscriber *keeper, irqbus_envelope *envelope, unsigned tag)
{
    irqbus_envelope *value = value_of(keeper);
    irqbus_view view = irqbus_envelope_view(envelope, tag);
    value->tag = 0;
    if (view.size <= keeper->shape->max_size) {
        irqbus_copy(irqbus_offset(value, IRQBUS_ENVELOPE_SIZE), view.payload, view.size);
        value->tag = irqbus_tag(irqbus_tag_topic(tag), view.size);
    }
    return true;
}

const irqbus_kind irqbus_kind_retained = {.deliver = keep};

// Whether the message that is part way through the subscribers has yet to come to this one.
static bool is_ahead(const irqbus *bus, const irqbus_subscriber *subscriber)
{
    const irqbus_subscriber *later = bus->cursor;
    while (later && later != subscriber) {
        later = later->next;
    }
    return later != NULL;
}

static void replay_topic(irqbus *bus, irqbus_subscriber *subscriber, irqbus_retained *retained)
{
    // A message of this topic that is part way is the last value, and must arrive just once.
    irqbus_envelope *current = IRQBUS_LOAD(bus->current);
    if (current && irqbus_tag_topic(IRQBUS_LOAD(current->tag)) == retained->topic) {
        if (is_ahead(bus, subscriber)) {
            return;
        }
        (void)keep(&retained->keeper, current, IRQBUS_LOAD(current->tag));
    }
    irqbus_envelope *value = value_of(&retained->keeper);
    if (value->tag != 0 && !subscriber->shape->kind->deliver(subscriber, value, value->tag)) {
        irqbus_lose(subscriber);
    }
}

static irqbus_status change_and_replay(irqbus *bus, irqbus_subscriber *subscriber,
                                       irqbus_topic topic, irqbus_change_step *step)
{
    irqbus_topic_set known;
    for (size_t i = 0; i < IRQBUS_TOPIC_WORDS; i++) {
        known.words[i] = IRQBUS_LOAD(subscriber->bus) == bus ? subscriber->topics.words[i] : 0;
    }
    irqbus_status status = step(bus, subscriber, topic);
    // Before the replay, whose callback may change its own subscriber.
    irqbus_unlock(&subscriber->lock);
    // It may also leave or drop a topic between two values, so each looks afresh.
    for (irqbus_retained *retained = bus->retained; retained; retained = retained->next) {
        if (IRQBUS_LOAD(subscriber->bus) == bus && subscriber != &retained->keeper &&
            irqbus_topic_in(&subscriber->topics, retained->topic) &&
            !irqbus_topic_in(&known, retained->topic)) {
            replay_topic(bus, subscriber, retained);
        }
    }
    return status;
}

static irqbus_status start_keeping(irqbus *bus, irqbus_subscriber *keeper, irqbus_topic topic)
{
    for (const irqbus_retained *other = bus->retained; other; other = other->next) {
        if (other->topic == topic) {
            return IRQBUS_INVALID;
        }
    }
    irqbus_status status = irqbus_join(bus, keeper, topic);
    if (status == IRQBUS_OK) {
        irqbus_retained *retained = (irqbus_retained *)keeper;
        keeper->topics.words[irqbus_topic_word(topic)] = irqbus_topic_bit(topic);
        retained->next = bus->retained;
        bus->retained = retained;
        bus->change_and_replay = change_and_replay;
    }
    return status;
}

irqbus_status irqbus_retain(irqbus *bus, irqbus_retained *retained)
{
    if (!bus || !retained) {
        return IRQBUS_INVALID;
    }
    return irqbus_change(bus, &retained->keeper, retained->topic, start_keeping);
}
