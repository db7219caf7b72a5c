// The bus object, and its input queue as the writers and the copier see it.
#ifndef IRQBUS_DETAIL_CORE_H
#define IRQBUS_DETAIL_CORE_H

#include <irqbus/types.h>

IRQBUS_BEGIN_C

#define IRQBUS_WORD_BITS (sizeof(unsigned) * 8)
#define IRQBUS_TOPIC_WORDS ((IRQBUS_TOPICS + IRQBUS_WORD_BITS - 1) / IRQBUS_WORD_BITS)

typedef struct irqbus_topic_set {
    unsigned words[IRQBUS_TOPIC_WORDS];
} irqbus_topic_set;

IRQBUS_INLINE size_t irqbus_topic_word(irqbus_topic topic)
{
    return IRQBUS_TOPIC_WORDS == 1 ? 0 : topic / IRQBUS_WORD_BITS;
}

IRQBUS_INLINE unsigned irqbus_topic_bit(irqbus_topic topic)
{
    return 1U << topic % IRQBUS_WORD_BITS;
}

IRQBUS_INLINE bool irqbus_topic_in(const irqbus_topic_set *set, irqbus_topic topic)
{
    return (set->words[irqbus_topic_word(topic)] & irqbus_topic_bit(topic)) != 0;
}

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
// Stamps messages on their way in and sorts them on their way out.
typedef struct irqbus_sorter {
    volatile unsigned nesting;
    volatile unsigned pushes[IRQBUS_MAX_NESTING]; // one counter a level, so each has one writer
    irqbus_node *sorted;                          // the copier's alone
} irqbus_sorter;
#define IRQBUS_IF_LEVELS(...) __VA_ARGS__
#else
#define IRQBUS_IF_LEVELS(...)
#endif

#if IRQBUS_STATS
#define IRQBUS_IF_STATS(...) __VA_ARGS__
#else
#define IRQBUS_IF_STATS(...)
#endif

// One change to a subscriber. `bus` is locked, or null for a subscriber that has none.
typedef irqbus_status irqbus_change_step(irqbus *bus, irqbus_subscriber *subscriber,
                                         irqbus_topic topic);

// Why a call is done with the bus's lock.
typedef enum irqbus_exit {
    IRQBUS_EXIT_IDLE,        // what is left will cause a wake-up by itself
    IRQBUS_EXIT_UNFINISHED,  // there may be work that nothing else will announce
    IRQBUS_EXIT_TURNED_AWAY, // a copier did not get the lock at all
} irqbus_exit;

struct irqbus {
    irqbus_queue queue;

    // Held by the copier or by one call that changes subscriptions. It guards the plain fields.
    volatile irqbus_flag lock;
    volatile irqbus_flag missed; // a copier found the lock held, so its holder must wake another
    irqbus_subscriber *subscribers;
    irqbus_envelope *volatile current; // a message that is part way through its subscribers,
    irqbus_subscriber *cursor;         // and the first of those that is still to get it
    irqbus_retained *retained;
    // Runs a change in its place. A pointer, so that only programs that retain link the code.
    irqbus_status (*change_and_replay)(irqbus *bus, irqbus_subscriber *subscriber,
                                       irqbus_topic topic, irqbus_change_step *step);
#if IRQBUS_STATS
    volatile unsigned unwanted;
#endif
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    irqbus_sorter sorter;
#endif

    IRQBUS_OWN_LINE irqbus_hook *wake;
    void *context;
    void (*unlock_and_wake)(irqbus *bus, irqbus_exit why); // null, and not linked, without a hook
    const char *layout;                                    // null in a bus that was never set up
};

void irqbus_unlock_and_wake(irqbus *bus, irqbus_exit why);

// clang-format off
#define IRQBUS_DETAIL_BUS(linkage, ...) \
    IRQBUS_DETAIL_BUS_WITH(linkage, \
        IRQBUS_FOURTH(__VA_ARGS__, irqbus_unlock_and_wake, irqbus_unlock_and_wake, NULL, unused), \
        __VA_ARGS__, NULL, NULL, unused)
#define IRQBUS_DETAIL_BUS_WITH(linkage, unlock_and_wake, name, wake, context, ...) \
    linkage irqbus name = {IRQBUS_QUEUE_INITIALIZER((name).queue), 0, 0, NULL, NULL, NULL, NULL, \
                           NULL, IRQBUS_IF_STATS(0,) IRQBUS_IF_LEVELS({0, {0}, NULL},) \
                           wake, context, unlock_and_wake, &irqbus_layout}
// clang-format on

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
IRQBUS_MUST_USE bool irqbus_input_push(irqbus *bus, irqbus_envelope *envelope);
irqbus_envelope *irqbus_input_take(irqbus *bus);
#else
IRQBUS_MUST_USE IRQBUS_INLINE bool irqbus_input_push(irqbus *bus, irqbus_envelope *envelope)
{
    return irqbus_queue_enqueue(&bus->queue, &envelope->node);
}

IRQBUS_INLINE irqbus_envelope *irqbus_input_take(irqbus *bus)
{
    return (irqbus_envelope *)irqbus_queue_dequeue(&bus->queue);
}
#endif

// Whether irqbus_input_take() would give a message: IRQBUS_OK, IRQBUS_EMPTY or IRQBUS_STALLED.
irqbus_status irqbus_input_readiness(const irqbus *bus);

IRQBUS_INLINE void irqbus_wake_copier(const irqbus *bus)
{
    if (IRQBUS_UNLIKELY(bus->wake)) {
        bus->wake(bus->context);
    }
}

IRQBUS_INLINE void irqbus_unlock_bus(irqbus *bus, irqbus_exit why)
{
    if (IRQBUS_UNLIKELY(bus->unlock_and_wake)) {
        bus->unlock_and_wake(bus, why);
    } else if (why != IRQBUS_EXIT_TURNED_AWAY) {
        irqbus_unlock(&bus->lock);
    }
}

IRQBUS_END_C

#endif
