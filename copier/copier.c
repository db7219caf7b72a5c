#include <irqbus/copier.h>
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/input_queue.h>
#include <irqbus/detail/wake.h>

#if IRQBUS_STATS
static void note_if_unwanted(irqbus *bus, irqbus_topic topic)
{
    const irqbus_subscriber *subscriber = bus->subscribers;
    while (subscriber && !irqbus_topic_in(&subscriber->topics, topic)) {
        subscriber = subscriber->next;
    }
    if (!subscriber) {
        irqbus_increment(&bus->unwanted);
    }
}
#endif

// False if no message is ready, or if it has to wait.
IRQBUS_INLINE bool handle_one(irqbus *bus)
{
    irqbus_envelope *envelope = IRQBUS_LOAD(bus->progress.message);
    irqbus_subscriber *subscriber;
    if (IRQBUS_UNLIKELY(envelope)) {
        subscriber = bus->progress.cursor;
    } else {
        envelope = irqbus_input_take(bus);
        if (!envelope) {
            return false;
        }
        subscriber = bus->subscribers;
        IRQBUS_IF_STATS(note_if_unwanted(bus, irqbus_tag_topic(IRQBUS_LOAD(envelope->tag))));
    }

    const unsigned tag = IRQBUS_LOAD(envelope->tag);
    if (IRQBUS_UNLIKELY(tag & IRQBUS_TAG_POSTED)) {
        irqbus_message *message = (irqbus_message *)envelope;
        return message->deliver(bus, subscriber, message);
    }
    if (!irqbus_fan_out(bus, subscriber, envelope, tag, IRQBUS_FROM_ENVELOPE)) {
        return false;
    }
    IRQBUS_RELEASE(envelope->tag, 0); // after the last copy, as its publisher may fill it at once
    return true;
}

// The callbacks that this runs are caused by no other, so they begin a round.
IRQBUS_INLINE bool catch_up(irqbus *bus)
{
    bus->retention.round++;
    return bus->retention.catch_up(bus, true);
}

size_t irqbus_copier_run(irqbus *bus, size_t budget)
{
    if (!bus) {
        return 0;
    }
    size_t handled = 0;
    irqbus_exit why = IRQBUS_EXIT_TURNED_AWAY;
    if (IRQBUS_LIKELY(irqbus_try_lock(&bus->lock))) {
        if (IRQBUS_LIKELY(!bus->retention.catch_up) || catch_up(bus)) {
            while (handled != budget && handle_one(bus)) {
                handled++;
            }
        }
        why = handled == budget ? IRQBUS_EXIT_UNFINISHED : IRQBUS_EXIT_IDLE;
    }
    irqbus_unlock_and_wake(bus, why);
    return handled;
}
