// Joining and leaving a bus, and choosing topics.
#include <irqbus/detail/change.h>
#include <irqbus/detail/delivery.h>
#include <irqbus/reader.h>
#include <irqbus/subscriber.h>

irqbus_status irqbus_join(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    (void)topic;
    const irqbus_shape *shape = subscriber->shape;
    if (!bus || !bus->layout || IRQBUS_LOAD(subscriber->bus) ||
        (shape->kind->admit && !shape->kind->admit(bus, subscriber))) {
        return IRQBUS_INVALID;
    }
    // A definition cannot loop, so the ring is linked here, before anything is written to it.
    if (!IRQBUS_LOAD(subscriber->write)) {
        irqbus_slot *first = irqbus_offset(shape->first, 0);
        irqbus_slot *slot = first;
        do {
            slot->as.link = irqbus_slot_after(shape, slot);
            slot = slot->as.link;
        } while (slot != first);
        IRQBUS_STORE(subscriber->write, first);
    }
    // At the front, which a message that is part way has passed: nobody gets it twice.
    subscriber->next = bus->subscribers;
    bus->subscribers = subscriber;
    IRQBUS_RELEASE(subscriber->bus, bus);
    return IRQBUS_OK;
}

irqbus_status irqbus_register(irqbus *bus, irqbus_subscriber *subscriber)
{
    return irqbus_change(bus, subscriber, 0, irqbus_join);
}

static bool holds_reference(const irqbus_shape *shape)
{
    for (size_t i = 0; i < shape->slots; i++) {
        unsigned tag = IRQBUS_LOAD(irqbus_slot_at(shape, i)->tag);
        if (tag != 0 && irqbus_tag_is_reference(tag)) {
            return true;
        }
    }
    return false;
}

static void drop_unread(irqbus_subscriber *subscriber)
{
    irqbus_info info;
    while (irqbus_peek(subscriber, 0, &info)) {
        subscriber->gap += info.lost;
        irqbus_lose(subscriber);
        IRQBUS_IF_STATS(irqbus_note_taken_back(subscriber));
        (void)irqbus_consume(subscriber);
    }
}

static irqbus_status leave(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    (void)topic;
    if (!bus) {
        return IRQBUS_INVALID;
    }
    irqbus_subscriber **link = &bus->subscribers;
    while (*link != subscriber) {
        link = &(*link)->next;
    }
    *link = subscriber->next;
    if (bus->cursor == subscriber) {
        bus->cursor = subscriber->next;
    }
    IRQBUS_STORE(subscriber->bus, NULL);
    if (holds_reference(subscriber->shape)) {
        drop_unread(subscriber);
    }
    return IRQBUS_OK;
}

irqbus_status irqbus_unregister(irqbus_subscriber *subscriber)
{
    return irqbus_change(NULL, subscriber, 0, leave);
}

static irqbus_status add_topic(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    (void)bus;
    subscriber->topics.words[irqbus_topic_word(topic)] |= irqbus_topic_bit(topic);
    return IRQBUS_OK;
}

static irqbus_status remove_topic(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    (void)bus;
    subscriber->topics.words[irqbus_topic_word(topic)] &= ~irqbus_topic_bit(topic);
    return IRQBUS_OK;
}

// Volatile, or the compiler calls memset, which the library must not need.
static irqbus_status fill_topics(volatile irqbus_topic_set *topics, unsigned bits)
{
    for (size_t i = 0; i < IRQBUS_TOPIC_WORDS; i++) {
        topics->words[i] = bits;
    }
    return IRQBUS_OK;
}

static irqbus_status add_all(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    (void)bus;
    (void)topic;
    return fill_topics(&subscriber->topics, ~0U);
}

static irqbus_status remove_all(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic)
{
    (void)bus;
    (void)topic;
    return fill_topics(&subscriber->topics, 0);
}

irqbus_status irqbus_subscribe(irqbus_subscriber *subscriber, irqbus_topic topic)
{
    return irqbus_change(NULL, subscriber, topic, add_topic);
}

irqbus_status irqbus_unsubscribe(irqbus_subscriber *subscriber, irqbus_topic topic)
{
    return irqbus_change(NULL, subscriber, topic, remove_topic);
}

irqbus_status irqbus_subscribe_all(irqbus_subscriber *subscriber)
{
    return irqbus_change(NULL, subscriber, 0, add_all);
}

irqbus_status irqbus_unsubscribe_all(irqbus_subscriber *subscriber)
{
    return irqbus_change(NULL, subscriber, 0, remove_all);
}
