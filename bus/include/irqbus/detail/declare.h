// What IRQBUS_TOPICS_DECLARE() expands to. docs/topics.md promises host tools the names of the
// table and its members, and the fingerprint.
#ifndef IRQBUS_DETAIL_DECLARE_H
#define IRQBUS_DETAIL_DECLARE_H

#include <irqbus/detail/debug_info.h>
#include <irqbus/detail/lists.h>
#include <irqbus/typed.h>

// The payload of a topic that has none.
typedef struct irqbus_no_payload {
    char unused;
} irqbus_no_payload;

// FNV-1a without a loop, so that the optimizer works it out and the names need not be linked.
IRQBUS_INLINE uint32_t irqbus_hash(uint32_t hash, uint32_t value)
{
    return (hash ^ value) * UINT32_C(16777619);
}

IRQBUS_INLINE uint32_t irqbus_hash_byte(uint32_t hash, const char *text, size_t size, size_t i)
{
    return irqbus_hash(hash, i < size ? (unsigned char)text[i] : 0U);
}

IRQBUS_INLINE uint32_t irqbus_hash_topic(uint32_t number, const char *name, size_t name_size,
                                         uint32_t size, uint32_t step)
{
    uint32_t hash = UINT32_C(2166136261);
#define IRQBUS_HASH_BYTE(i) hash = irqbus_hash_byte(hash, name, name_size, i);
    IRQBUS_EACH(IRQBUS_HASH_BYTE, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
                19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31)
    return (2 * number + 1) * irqbus_hash(irqbus_hash(hash, size), step);
}

// clang-format off
// ---- One entry of a list. Its form is the number of its arguments.

#define IRQBUS_ENTRY_TYPES(...) IRQBUS_BY_COUNT(IRQBUS_ENTRY_TYPES_, __VA_ARGS__)(__VA_ARGS__);
#define IRQBUS_ENTRY_TYPES_1(topic) \
    typedef irqbus_no_payload irqbus_payload_of_##topic; \
    IRQBUS_ENTRY_FACTS(topic, 1, 0, 0)
#define IRQBUS_ENTRY_TYPES_2(topic, type) \
    IRQBUS_TOPIC_TYPE(topic, type); \
    typedef type irqbus_payload_of_##topic; \
    IRQBUS_ENTRY_FACTS(topic, 2, sizeof(type), 0)
#define IRQBUS_ENTRY_TYPES_3(topic, type, most) \
    IRQBUS_REQUIRE_PAYLOAD_TYPE(type); \
    typedef type irqbus_element_of_##topic; \
    typedef struct irqbus_array_of_##topic { type elements[most]; } irqbus_payload_of_##topic; \
    IRQBUS_ENTRY_FACTS(topic, 3, sizeof(type) * (most), sizeof(type))
#define IRQBUS_ENTRY_FACTS(topic, form, size, element_size) \
    IRQBUS_REQUIRE((size) < IRQBUS_MAX_PAYLOAD + 1UL, #topic " is larger than IRQBUS_MAX_PAYLOAD"); \
    enum { irqbus_form_of_##topic = form, irqbus_size_of_##topic = (int)(size), \
           irqbus_step_of_##topic = (int)(element_size) }

#define IRQBUS_ENUMERATOR(topic) topic,
#define IRQBUS_TEXT(topic) #topic,
#define IRQBUS_MEMBER(topic) irqbus_payload_of_##topic topic;
// One more, as an array cannot be empty.
#define IRQBUS_SIZED_MEMBER(topic) char irqbus_##topic[irqbus_size_of_##topic + 1];

#define IRQBUS_FINGERPRINT_TERM(topic) \
    irqbus_sum += irqbus_hash_topic(topic, #topic, sizeof #topic, irqbus_size_of_##topic, \
                                    irqbus_step_of_##topic);

// ---- One pass over a list

#define IRQBUS_WITH_NAME(f, topic, ...) f(topic)
#define IRQBUS_ENTRY_ENUMERATOR(...) IRQBUS_WITH_NAME(IRQBUS_ENUMERATOR, __VA_ARGS__, unused)
#define IRQBUS_ENTRY_TEXT(...) IRQBUS_WITH_NAME(IRQBUS_TEXT, __VA_ARGS__, unused)
#define IRQBUS_ENTRY_MEMBER(...) IRQBUS_WITH_NAME(IRQBUS_MEMBER, __VA_ARGS__, unused)
#define IRQBUS_ENTRY_SIZE(...) IRQBUS_WITH_NAME(IRQBUS_SIZED_MEMBER, __VA_ARGS__, unused)
#define IRQBUS_ENTRY_TERM(...) IRQBUS_WITH_NAME(IRQBUS_FINGERPRINT_TERM, __VA_ARGS__, unused)
#define IRQBUS_LIST_ENUMERATORS(list) list(IRQBUS_ENTRY_ENUMERATOR)
#define IRQBUS_LIST_TYPES(list) list(IRQBUS_ENTRY_TYPES)
#define IRQBUS_LIST_TEXTS(list) list(IRQBUS_ENTRY_TEXT)
#define IRQBUS_LIST_MEMBERS(list) list(IRQBUS_ENTRY_MEMBER)
#define IRQBUS_LIST_SIZES(list) list(IRQBUS_ENTRY_SIZE)
#define IRQBUS_LIST_TERMS(list) list(IRQBUS_ENTRY_TERM)

#define IRQBUS_DETAIL_DECLARE(...) \
    enum irqbus_declared_topic { \
        IRQBUS_EACH(IRQBUS_LIST_ENUMERATORS, __VA_ARGS__) IRQBUS_TOPIC_COUNT \
    }; \
    IRQBUS_REQUIRE(IRQBUS_TOPIC_COUNT <= IRQBUS_TOPICS, "too many topics: raise IRQBUS_TOPICS"); \
    IRQBUS_EACH(IRQBUS_LIST_TYPES, __VA_ARGS__) \
    union irqbus_payloads { IRQBUS_EACH(IRQBUS_LIST_MEMBERS, __VA_ARGS__) }; \
    union irqbus_payload_sizes { IRQBUS_EACH(IRQBUS_LIST_SIZES, __VA_ARGS__) }; \
    typedef union irqbus_payloads irqbus_payload_of_IRQBUS_ALL_TOPICS; \
    enum { irqbus_size_of_IRQBUS_ALL_TOPICS = (int)sizeof(union irqbus_payload_sizes) - 1 }; \
    IRQBUS_MAYBE_UNUSED static inline const char *irqbus_topic_name(irqbus_topic irqbus_number) \
    { \
        static const char *const irqbus_names[] = {IRQBUS_EACH(IRQBUS_LIST_TEXTS, __VA_ARGS__)}; \
        return irqbus_number < IRQBUS_TOPIC_COUNT ? irqbus_names[irqbus_number] : "unknown"; \
    } \
    IRQBUS_MAYBE_UNUSED static inline uint32_t irqbus_topics_fingerprint(void) \
    { \
        uint32_t irqbus_sum = 0; \
        IRQBUS_EACH(IRQBUS_LIST_TERMS, __VA_ARGS__) \
        return irqbus_sum; \
    } \
    struct irqbus_topic_table { \
        enum irqbus_declared_topic topic; \
        union irqbus_payloads payloads; \
    }; \
    IRQBUS_DESCRIBE_TYPE(struct irqbus_topic_table, irqbus_declared_topics)
// clang-format on

#endif
