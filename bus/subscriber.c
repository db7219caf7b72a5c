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

IRQBUS_INLINE irqbus_status join(const irqbus_change *change, irqbus_subscriber *subscriber)
{
    irqbus *bus = change->bus;
    if (!irqbus_may_join(change) || (subscriber->mark == IRQBUS_MARK_FROM_POLLED && bus->wake &&
                                     irqbus_unread(subscriber) != 0)) {
        return IRQBUS_INVALID;
    }
    if (!subscriber->copier.write && subscriber->config->stride != 0) {
        link_ring(subscriber);
    }
    subscriber->next = NULL;
    subscriber->mark = IRQBUS_MARK_NONE;
    if (IRQBUS_LOAD(bus->progress.message)) {
        irqbus_skip(bus, subscriber); // it may have had that message before it left
    }
    *change->link = subscriber;
    IRQBUS_RELEASE(subscriber->bus, bus);
    return IRQBUS_OK;
}

irqbus_status irqbus_register(irqbus *bus, irqbus_subscriber *subscriber)
{
    irqbus_change change;
    irqbus_status status = irqbus_begin_change(&change, subscriber, bus);
    if (status == IRQBUS_OK) {
        status = join(&change, subscriber);
        irqbus_end_change(&change);
    }
    return status;
}

// Goes by the copier's pointers and the tags alone, so that the reader may be at work meanwhile.
static bool holds_reference(irqbus_subscriber *subscriber)
{
    const irqbus_config *config = subscriber->config;
    unsigned left = irqbus_unread(subscriber);
    if (left == 0) {
        return false;
    }
    irqbus_slot *slot =
        config->packing
            ? config->packing->oldest(subscriber, IRQBUS_LOAD(subscriber->copier.written) - left)
            : irqbus_slot_ahead(config, subscriber->copier.write,
                                IRQBUS_SLOTS(config->depth, config->policy) - left);
    for (; left != 0; left--, slot = irqbus_slot_ahead(config, slot, 1)) {
        if (irqbus_tag_is_reference(irqbus_unwrap(config, slot)->tag)) {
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

static irqbus_status leave(const irqbus_change *change, irqbus_subscriber *subscriber)
{
    irqbus *bus = change->bus;
    irqbus_node *finished = NULL;
    if (!bus) {
        return IRQBUS_INVALID;
    }
    if (holds_reference(subscriber) && give_back_references(subscriber, &finished) != IRQBUS_OK) {
        return IRQBUS_BUSY;
    }
    *change->link = subscriber->next;
    if (bus->progress.cursor == subscriber) {
        bus->progress.cursor = subscriber->next;
    }
    if (subscriber->config->callback) {
        irqbus_callback_state *state = irqbus_callback_state_of(subscriber);
        if (IRQBUS_LOAD(bus->call.subscriber) == subscriber) {
            state->left = bus;
            irqbus_count_departures(!bus->call.has_left);
            bus->call.has_left = true;
        } else if (state->left == bus) {
            state->left = NULL;
        }
    }
    subscriber->mark = subscriber->config->policy == IRQBUS_LOSSLESS && !bus->wake
                           ? IRQBUS_MARK_FROM_POLLED
                           : IRQBUS_MARK_NONE;
    irqbus_return_messages(finished);
    return IRQBUS_OK;
}

IRQBUS_INLINE irqbus_status try_to_leave(irqbus_subscriber *subscriber, bool *is_being_read)
{
    irqbus_change change;
    irqbus_status status = irqbus_begin_change(&change, subscriber, NULL);
    if (status == IRQBUS_OK) {
        status = leave(&change, subscriber);
        *is_being_read = status == IRQBUS_BUSY;
        irqbus_end_change(&change);
    }
    return status;
}

irqbus_status irqbus_unregister(irqbus_subscriber *subscriber)
{
    bool is_being_read = false;
    irqbus_status status = try_to_leave(subscriber, &is_being_read);
#if IRQBUS_HAS_TASKS
    // A task lets the reader finish, unless that sleeps on with references in its queue.
    while (is_being_read && irqbus_sleep_a_tick()) {
        const bool is_asleep = IRQBUS_LOAD(subscriber->sleeper.waiter) != NULL;
        is_being_read = false;
        status = try_to_leave(subscriber, &is_being_read);
        is_being_read &= !is_asleep;
    }
#endif
    return status;
}

IRQBUS_INLINE irqbus_status set_topic(irqbus_subscriber *subscriber, irqbus_topic topic,
                                      bool wanted)
{
    irqbus_change change;
    irqbus_status status =
        topic < IRQBUS_TOPICS ? irqbus_begin_change(&change, subscriber, NULL) : IRQBUS_INVALID;
    if (status == IRQBUS_OK) {
        if (wanted) {
            irqbus_topic_add(&subscriber->topics, topic);
        } else {
            irqbus_topic_remove(&subscriber->topics, topic);
        }
        irqbus_end_change(&change);
    }
    return status;
}

static irqbus_status set_all_topics(irqbus_subscriber *subscriber, bool wanted)
{
    irqbus_change change;
    irqbus_status status = irqbus_begin_change(&change, subscriber, NULL);
    if (status == IRQBUS_OK) {
        irqbus_topics_fill(&subscriber->topics, wanted);
        irqbus_end_change(&change);
    }
    return status;
}

irqbus_status irqbus_subscribe(irqbus_subscriber *subscriber, irqbus_topic topic)
{
    return set_topic(subscriber, topic, true);
}

irqbus_status irqbus_unsubscribe(irqbus_subscriber *subscriber, irqbus_topic topic)
{
    return set_topic(subscriber, topic, false);
}

irqbus_status irqbus_subscribe_all(irqbus_subscriber *subscriber)
{
    return set_all_topics(subscriber, true);
}

irqbus_status irqbus_unsubscribe_all(irqbus_subscriber *subscriber)
{
    return set_all_topics(subscriber, false);
}

bool irqbus_is_wanted(irqbus *bus, irqbus_topic topic)
{
    return bus && topic < IRQBUS_TOPICS &&
           (IRQBUS_LOAD(bus->wanted.words[irqbus_topic_word(topic)]) & irqbus_topic_bit(topic)) !=
               0;
}
