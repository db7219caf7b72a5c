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

// clang-format off
// These take a string's characters as constants. Any other compiler has to optimize to fold them.
#if defined(__cplusplus) || defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 8)
#define IRQBUS_FOLDED static const
#else
#define IRQBUS_FOLDED const
#endif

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

// FNV-1a, unrolled so that the compiler works it out and the names need not be linked.
#define IRQBUS_HASH(hash, value) (((hash) ^ (uint32_t)(value)) * UINT32_C(16777619))
#define IRQBUS_HASH_2(hash, text, i) \
    IRQBUS_HASH(IRQBUS_HASH(hash, (unsigned char)(text)[i]), (unsigned char)(text)[(i) + 1])
#define IRQBUS_HASH_8(hash, text, i) \
    IRQBUS_HASH_2(IRQBUS_HASH_2(IRQBUS_HASH_2(IRQBUS_HASH_2(hash, text, i), text, (i) + 2), \
                                text, (i) + 4), text, (i) + 6)
#define IRQBUS_HASH_32(hash, text) \
    IRQBUS_HASH_8(IRQBUS_HASH_8(IRQBUS_HASH_8(IRQBUS_HASH_8(hash, text, 0), text, 8), text, 16), \
                  text, 24)
#define IRQBUS_PADDING "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define IRQBUS_FINGERPRINT_TERM(topic) \
    + (2 * (uint32_t)(topic) + 1) * \
      IRQBUS_HASH(IRQBUS_HASH(IRQBUS_HASH_32(UINT32_C(2166136261), #topic IRQBUS_PADDING), \
                              irqbus_size_of_##topic), irqbus_step_of_##topic)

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
        IRQBUS_FOLDED uint32_t irqbus_sum = 0 IRQBUS_EACH(IRQBUS_LIST_TERMS, __VA_ARGS__); \
        return irqbus_sum; \
    } \
    struct irqbus_topic_table { \
        enum irqbus_declared_topic topic; \
        union irqbus_payloads payloads; \
    }; \
    IRQBUS_DESCRIBE_TYPE(struct irqbus_topic_table, irqbus_declared_topics)
// clang-format on

#endif
