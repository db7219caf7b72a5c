// A set of topics, one bit each.
#ifndef IRQBUS_DETAIL_TOPIC_SET_H
#define IRQBUS_DETAIL_TOPIC_SET_H

#include <irqbus/types.h>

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

IRQBUS_INLINE void irqbus_topic_add(irqbus_topic_set *set, irqbus_topic topic)
{
    set->words[irqbus_topic_word(topic)] |= irqbus_topic_bit(topic);
}

IRQBUS_INLINE void irqbus_topic_remove(irqbus_topic_set *set, irqbus_topic topic)
{
    set->words[irqbus_topic_word(topic)] &= ~irqbus_topic_bit(topic);
}

// Volatile, or the compiler calls memset, which the library must not need.
IRQBUS_INLINE void irqbus_topics_fill(volatile irqbus_topic_set *set, bool all)
{
    for (size_t i = 0; i < IRQBUS_TOPIC_WORDS; i++) {
        set->words[i] = all ? ~0U : 0;
    }
}

#endif
