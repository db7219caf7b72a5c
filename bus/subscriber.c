// Joining and leaving a bus, and choosing topics.
#include <irqbus/detail/change.h>
#include <irqbus/detail/release.h>
#include <irqbus/reader.h>
#include <irqbus/subscriber.h>

// A definition cannot loop, so the ring is linked here, before anything is written to it.
IRQBUS_INLINE void link_ring(irqbus_subscriber *subscriber)
{
    const irqbus_config *config = subscriber->config;
    irqbus_slot *first = irqbus_offset(config->first, 0);
    irqbus_slot *slot = first;
    for (; (unsigned char *)slot != config->last; slot = slot->as.next) {
        slot->as.next = irqbus_offset(slot, config->stride);
    }
    slot->as.next = first;
    subscriber->copier.write = first;
    subscriber->reader.read = first;
}

static irqbus_status join(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic,
                          irqbus_subscriber **link)
{
    (void)topic;
    if (!bus || !IRQBUS_LOAD(bus->layout) || *link ||
        (subscriber->from_polled_bus && bus->wake && irqbus_unread(subscriber) != 0)) {
        return IRQBUS_INVALID;
    }
    if (!subscriber->copier.write && subscriber->config->last) {
        link_ring(subscriber);
    }
    subscriber->next = NULL;
    subscriber->skip = false;
    if (IRQBUS_LOAD(bus->progress.message)) {
        irqbus_skip(bus, subscriber); // it may have had that message before it left
    }
    *link = subscriber;
    IRQBUS_RELEASE(subscriber->bus, bus);
    return IRQBUS_OK;
}

irqbus_status irqbus_register(irqbus *bus, irqbus_subscriber *subscriber)
{
    return irqbus_change(bus, subscriber, 0, join);
}

// Looks from the copier's end, and only at tags, so that the reader may be at work meanwhile.
static bool holds_reference(const irqbus_subscriber *subscriber)
{
    const irqbus_config *config = subscriber->config;
    unsigned char *slot = (unsigned char *)subscriber->copier.write;
    for (unsigned left = irqbus_unread(subscriber); left != 0; left--) {
        slot = slot == config->first ? config->last : slot - config->stride;
        if (irqbus_tag_is_reference(((const irqbus_slot *)irqbus_offset(slot, 0))->tag)) {
            return true;
        }
    }
    return false;
}

static irqbus_status give_back_references(irqbus_subscriber *subscriber, irqbus_node **finished)
{
    if (!irqbus_lock_reader(subscriber)) {
        return IRQBUS_BUSY;
    }
    irqbus_copier_side *copier = &subscriber->copier;
    const unsigned dropped = irqbus_unread(subscriber);
    *finished = irqbus_drop_unread(subscriber, &copier->gap);
    irqbus_unlock_reader(subscriber);
    irqbus_lose(subscriber, dropped);
    IRQBUS_IF_STATS(IRQBUS_STORE(copier->delivered, IRQBUS_LOAD(copier->delivered) - dropped));
    return IRQBUS_OK;
}

static irqbus_status leave(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic,
                           irqbus_subscriber **link)
{
    (void)topic;
    irqbus_node *finished = NULL;
    if (!bus) {
        return IRQBUS_INVALID;
    }
    if (holds_reference(subscriber) && give_back_references(subscriber, &finished) != IRQBUS_OK) {
        return IRQBUS_BUSY;
    }
    *link = subscriber->next;
    if (bus->progress.cursor == subscriber) {
        bus->progress.cursor = subscriber->next;
    }
    if (subscriber->config->callback) {
        irqbus_callback_state *state = irqbus_callback_state_of(subscriber);
        if (IRQBUS_LOAD(bus->call.subscriber) == subscriber) {
            state->left = bus;
        } else if (state->left == bus) {
            state->left = NULL;
        }
    }
    subscriber->from_polled_bus = subscriber->config->policy == IRQBUS_LOSSLESS && !bus->wake;
    irqbus_return_messages(finished);
    return IRQBUS_OK;
}

irqbus_status irqbus_unregister(irqbus_subscriber *subscriber)
{
    return irqbus_change(NULL, subscriber, 0, leave);
}

#define TOPIC_EDIT(name, statement)                                                           \
    static irqbus_status name(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic, \
                              irqbus_subscriber **link)                                       \
    {                                                                                         \
        (void)bus, (void)topic, (void)link;                                                   \
        statement;                                                                            \
        return IRQBUS_OK;                                                                     \
    }

TOPIC_EDIT(add_topic, irqbus_topic_add(&subscriber->topics, topic))
TOPIC_EDIT(remove_topic, irqbus_topic_remove(&subscriber->topics, topic))
TOPIC_EDIT(add_all, irqbus_topics_fill(&subscriber->topics, true))
TOPIC_EDIT(remove_all, irqbus_topics_fill(&subscriber->topics, false))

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
