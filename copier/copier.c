#include <irqbus/copier.h>
#include <irqbus/detail/fan_out.h>
#include <irqbus/detail/input_queue.h>
#include <irqbus/detail/wake.h>
#include <irqbus/subscriber.h>

#if IRQBUS_STATS
static void note_if_unwanted(irqbus *bus, irqbus_topic topic)
{
    if (!irqbus_is_wanted(bus, topic)) {
        irqbus_increment(&bus->unwanted);
    }
}
#endif

// A function of its own, with all that the loop needs as arguments, or a Cortex-M0 runs out of
// registers.
static IRQBUS_NOINLINE void fan_out(irqbus_subscriber *subscriber, unsigned tag,
                                    unsigned char *from, const unsigned char *end)
{
    irqbus_fan_out(subscriber, tag, from, end, IRQBUS_FROM_PUBLISHER);
}

#ifndef __OPTIMIZE_SIZE__
// The same loop with its copy unrolled, for a payload of up to one block and of up to two.
static IRQBUS_NOINLINE void fan_out_one(irqbus_subscriber *subscriber, unsigned tag,
                                        unsigned char *from)
{
    irqbus_fan_out(subscriber, tag, from, from + IRQBUS_BLOCK, IRQBUS_FROM_PUBLISHER);
}

static IRQBUS_NOINLINE void fan_out_two(irqbus_subscriber *subscriber, unsigned tag,
                                        unsigned char *from)
{
    irqbus_fan_out(subscriber, tag, from, from + 2 * IRQBUS_BLOCK, IRQBUS_FROM_PUBLISHER);
}
#endif

IRQBUS_INLINE void copy_to_all(irqbus_subscriber *subscriber, unsigned tag, unsigned char *payload)
{
    const size_t size = irqbus_tag_size(tag);
#ifndef __OPTIMIZE_SIZE__
    if (size <= 2 * IRQBUS_BLOCK) {
        if (size > IRQBUS_BLOCK) {
            fan_out_two(subscriber, tag, payload);
        } else {
            fan_out_one(subscriber, tag, payload);
        }
        return;
    }
#endif
    fan_out(subscriber, tag, payload, payload + size);
}

IRQBUS_INLINE bool deliver_copy(irqbus *bus, irqbus_subscriber *subscriber,
                                irqbus_envelope *envelope, unsigned tag)
{
    if (subscriber) {
        copy_to_all(subscriber, tag, irqbus_envelope_payload(envelope));
    }
    if (!irqbus_is_delivered(bus)) {
        return false;
    }
    IRQBUS_RELEASE(envelope->tag, 0); // after the last copy, as its publisher may fill it at once
#if IRQBUS_OS
    IRQBUS_FENCE(); // a publisher that waits lists itself and then looks at the tag
    if (IRQBUS_UNLIKELY(IRQBUS_LOAD(bus->os.waiting))) {
        irqbus_wake_writer(bus, envelope);
    }
#endif
    return true;
}

bool irqbus_deliver_copy(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    return deliver_copy(bus, subscriber, envelope, IRQBUS_LOAD(envelope->tag));
}

// Hands the message to `subscriber` and all later ones, and frees it. False if it has to wait.
IRQBUS_INLINE bool deliver(irqbus *bus, irqbus_subscriber *subscriber, irqbus_envelope *envelope)
{
    const unsigned tag = IRQBUS_LOAD(envelope->tag);
    if (IRQBUS_UNLIKELY(tag & IRQBUS_TAG_POSTED)) {
        return ((irqbus_posted *)envelope)->methods->deliver(bus, subscriber, envelope);
    }
    return deliver_copy(bus, subscriber, envelope, tag);
}

// Returns what is left of the budget.
IRQBUS_INLINE size_t handle_messages(irqbus *bus, size_t budget)
{
    irqbus_envelope *envelope = IRQBUS_LOAD(bus->progress.message);
    irqbus_subscriber *subscriber = bus->progress.cursor;
    for (; budget != 0; budget--, envelope = NULL) {
        if (IRQBUS_LIKELY(!envelope)) {
            envelope = irqbus_input_take(bus);
            if (!envelope) {
                break;
            }
            subscriber = bus->subscribers;
            IRQBUS_IF_STATS(note_if_unwanted(bus, irqbus_tag_topic(IRQBUS_LOAD(envelope->tag))));
        }
        if (!deliver(bus, subscriber, envelope)) {
            break;
        }
    }
    return budget;
}

// The callbacks that this runs are caused by no other, so they begin a round.
IRQBUS_INLINE bool begin_round(irqbus *bus)
{
    bus->retention.round++;
    return bus->retention.catch_up(bus, true);
}

#if IRQBUS_OS
size_t irqbus_copy_messages(irqbus *bus, size_t budget)
#else
size_t irqbus_copier_run(irqbus *bus, size_t budget)
#endif
{
    if (!bus) {
        return 0;
    }
    size_t left = budget;
    irqbus_exit why = IRQBUS_EXIT_TURNED_AWAY;
    if (IRQBUS_LIKELY(irqbus_try_lock(&bus->lock))) {
        if (IRQBUS_LIKELY(!bus->retention.catch_up) || begin_round(bus)) {
            left = handle_messages(bus, budget);
        }
        why = left == 0 ? IRQBUS_EXIT_UNFINISHED : IRQBUS_EXIT_IDLE;
    }
    irqbus_unlock_and_wake(bus, why);
    return budget - left;
}
