// What the macros of wiring.h expand to. They use only the public calls.
#ifndef IRQBUS_DETAIL_WIRE_H
#define IRQBUS_DETAIL_WIRE_H

#include <irqbus/subscriber.h>
#include <irqbus/topics.h>

enum { IRQBUS_ALL_TOPICS = IRQBUS_TOPICS };

// A subscriber and its topics, as its own file shows them to the wiring.
typedef struct irqbus_wire {
    irqbus_subscriber *subscriber;
    const unsigned short *topics;
    size_t count;
    const char *listed; // only the wiring defines this
} irqbus_wire;

// IRQBUS_CHECK() is IRQBUS_REQUIRE() as an expression. Under C99 its message is `identifier`.
// clang-format off
#ifdef __cplusplus
extern "C++" { namespace irqbus_detail {
constexpr size_t largest(size_t only) { return only; }
template <typename... Rest> constexpr size_t largest(size_t a, size_t b, Rest... rest)
{
    return largest(a > b ? a : b, rest...);
}
IRQBUS_INLINE irqbus_status publish(irqbus_publisher *self, irqbus_topic topic, const void *data,
                                    size_t size)
{
    return irqbus_publish(self, topic, data, size);
}
IRQBUS_INLINE irqbus_status publish(irqbus_shared_publisher *self, irqbus_topic topic,
                                    const void *data, size_t size)
{
    return irqbus_shared_publish(self, topic, data, size);
}
} }
#define IRQBUS_SIZE_ARGUMENT(topic) , (size_t)irqbus_size_of_##topic
#define IRQBUS_DETAIL_SIZE_OF(...) \
    (irqbus_detail::largest(0 IRQBUS_EACH(IRQBUS_SIZE_ARGUMENT, __VA_ARGS__)))
#define IRQBUS_PUBLISH_FOR(pointer) irqbus_detail::publish
#define IRQBUS_CHECK(condition, message, identifier) (void)[] { IRQBUS_REQUIRE(condition, message); }
#define IRQBUS_EXTERN extern "C"
// A payload may have a constructor. None runs for a member of an anonymous union.
#define IRQBUS_UNCONSTRUCTED(owner, member) union { member; }; owner() {}
#else
#define IRQBUS_DETAIL_SIZE_OF(...) \
    (sizeof(union { IRQBUS_EACH(IRQBUS_SIZED_MEMBER, __VA_ARGS__) }) - 1)
#define IRQBUS_PUBLISH_FOR(pointer) \
    (IRQBUS_C11 _Generic(pointer, irqbus_publisher *: irqbus_publish, \
                         irqbus_shared_publisher *: irqbus_shared_publish))
#define IRQBUS_CHECK(condition, message, identifier) \
    (void)IRQBUS_GUARD(condition, message, identifier)
#define IRQBUS_EXTERN extern
#define IRQBUS_UNCONSTRUCTED(owner, member) member;
#endif

// ---- Subscriptions

// Nothing refers to a callback that is left out, and --gc-sections would drop it without a word.
// GNU ld keeps what a note points to, and this note is not loaded. LLD needs the attribute, which
// GCC claims to have even on targets where it warns of it.
#if defined(__GNUC__) && defined(__ELF__)
#define IRQBUS_KEEP_LINKED(symbol) \
    __asm__(".pushsection .note.irqbus, \"\", %note\n.balign 4\n.long 7, 2f - 1f, 0\n" \
            ".asciz \"irqbus\"\n.balign 4\n1: .dc.a " #symbol "\n2: .balign 4\n.popsection")
#else
#define IRQBUS_KEEP_LINKED(symbol) IRQBUS_REQUIRE(true, "")
#endif
#if defined(__clang__) && defined(__ELF__) && __clang_major__ >= 13
#define IRQBUS_KEPT __attribute__((used, retain))
#else
#define IRQBUS_KEPT IRQBUS_EMITTED
#endif

// The union that has a member for each topic of a subscriber.
#define IRQBUS_PAYLOADS_OF(name, ...) \
    IRQBUS_SECOND(IRQBUS_EACH(IRQBUS_IF_ALL, __VA_ARGS__), irqbus_payloads_of_##name)
#define IRQBUS_IF_ALL(topic) IRQBUS_IF_ALL_##topic
#define IRQBUS_IF_ALL_IRQBUS_ALL_TOPICS , irqbus_payloads,

#define IRQBUS_DETAIL_SUBSCRIPTIONS(name, ...) \
    IRQBUS_REQUIRE(IRQBUS_DETAIL_SIZE_OF(__VA_ARGS__) + 1 <= (size_t)irqbus_largest_of_##name + 1, \
                   "a topic is too big for the slots of " #name); \
    union irqbus_payloads_of_##name { IRQBUS_EACH(IRQBUS_MEMBER, __VA_ARGS__) }; \
    struct irqbus_reading_##name { \
        irqbus_info info; \
        IRQBUS_UNCONSTRUCTED(irqbus_reading_##name, union IRQBUS_PAYLOADS_OF(name, __VA_ARGS__) as) \
        bool is_taken; /* last, so that even bytes are copied to an aligned address */ \
    }; \
    static const unsigned short irqbus_topics_of_##name[] = {__VA_ARGS__}; \
    IRQBUS_EXTERN const char irqbus_add_##name##_to_IRQBUS_WIRING; \
    IRQBUS_EXTERN const irqbus_wire irqbus_wire_##name; \
    IRQBUS_KEPT const irqbus_wire irqbus_wire_##name = { \
        &name, irqbus_topics_of_##name, sizeof irqbus_topics_of_##name / sizeof(unsigned short), \
        &irqbus_add_##name##_to_IRQBUS_WIRING}; \
    IRQBUS_KEEP_LINKED(irqbus_wire_##name)

#define IRQBUS_LIST_SUBSCRIBER(name) \
    IRQBUS_EXTERN const irqbus_wire irqbus_wire_##name; \
    IRQBUS_EXTERN const char irqbus_add_##name##_to_IRQBUS_WIRING; \
    const char irqbus_add_##name##_to_IRQBUS_WIRING = 0;
#define IRQBUS_WIRE_ADDRESS(name) &irqbus_wire_##name,
// Without a declaration, Arduino's builder writes one that does not compile.
#define IRQBUS_DETAIL_WIRING(bus, ...) \
    static irqbus_status irqbus_call_IRQBUS_CONNECT_for_##bus(void); \
    IRQBUS_EACH(IRQBUS_LIST_SUBSCRIBER, __VA_ARGS__) \
    static irqbus_status irqbus_call_IRQBUS_CONNECT_for_##bus(void) \
    { \
        static const irqbus_wire *const irqbus_wires[] = { \
            IRQBUS_EACH(IRQBUS_WIRE_ADDRESS, __VA_ARGS__) NULL}; \
        return irqbus_connect_wires(&bus, irqbus_wires); \
    } \
    IRQBUS_REQUIRE(true, "")

// ---- Sending and reading. The digit is the topic's form.

#define IRQBUS_CHECK_FORM(topic, form) \
    IRQBUS_CHECK(irqbus_form_of_##topic == form, "the arguments are not those that " #topic \
                 " is declared with", irqbus_arguments_are_not_those_of_the_topic)

#define IRQBUS_SEND_CHECKED(publisher, topic, form, data, size) \
    (IRQBUS_CHECK_FORM(topic, form), \
     IRQBUS_CHECK((int)irqbus_size_of_##topic <= (int)irqbus_largest_of_##publisher, \
                  #topic " is too big for " #publisher, irqbus_topic_is_too_big_for_the_publisher), \
     IRQBUS_PUBLISH_FOR(&publisher)(&publisher, topic, data, size))
#define IRQBUS_SEND_1(publisher, topic) IRQBUS_SEND_CHECKED(publisher, topic, 1, NULL, 0)
#define IRQBUS_SEND_2(publisher, topic, pointer) \
    IRQBUS_SEND_CHECKED(publisher, topic, 2, IRQBUS_READABLE(irqbus_payload_of_##topic, pointer), \
                        irqbus_size_of_##topic)
#define IRQBUS_SEND_3(publisher, topic, elements, count) \
    IRQBUS_SEND_CHECKED(publisher, topic, 3, IRQBUS_READABLE(irqbus_element_of_##topic, elements), \
        irqbus_array_size(count, irqbus_size_of_##topic / irqbus_step_of_##topic, \
                          irqbus_step_of_##topic))

// Each loop runs once at most, since the message is then taken.
#define IRQBUS_TAKES(message, its_topic, form, has_right_size) \
    IRQBUS_CHECK_FORM(its_topic, form), (void)sizeof message.as.its_topic, \
    irqbus_take_if(message.info.topic == its_topic && (has_right_size), &message.is_taken)
#define IRQBUS_ON_1(message, topic) while (IRQBUS_TAKES(message, topic, 1, message.info.size == 0))
#define IRQBUS_ON_2(message, topic, pointer) \
    for (const irqbus_payload_of_##topic *const pointer = \
             (const irqbus_payload_of_##topic *)&message.as.topic; \
         (void)pointer, \
         IRQBUS_TAKES(message, topic, 2, message.info.size == irqbus_size_of_##topic);)
#define IRQBUS_ON_3(message, topic, pointer, count) \
    for (const size_t count = message.info.size / irqbus_step_of_##topic; \
         IRQBUS_TAKES(message, topic, 3, message.info.size <= irqbus_size_of_##topic && \
                                         count * irqbus_step_of_##topic == message.info.size);) \
        for (const irqbus_element_of_##topic *const pointer = message.as.topic.elements, \
             *irqbus_once_##pointer = pointer; irqbus_once_##pointer; irqbus_once_##pointer = NULL)
// clang-format on

// Topics first, so that retained values come in the order of their publishing.
IRQBUS_INLINE irqbus_status irqbus_connect_wire(irqbus *bus, const irqbus_wire *wire)
{
    irqbus_status status = IRQBUS_OK;
    for (size_t i = 0; i < wire->count && status == IRQBUS_OK; i++) {
        status = wire->topics[i] == IRQBUS_ALL_TOPICS
                     ? irqbus_subscribe_all(wire->subscriber)
                     : irqbus_subscribe(wire->subscriber, wire->topics[i]);
    }
    return status == IRQBUS_OK ? irqbus_register(bus, wire->subscriber) : status;
}

IRQBUS_INLINE irqbus_status irqbus_connect_wires(irqbus *bus, const irqbus_wire *const *wires)
{
    irqbus_status status = IRQBUS_OK;
    for (; *wires && status == IRQBUS_OK; wires++) {
        if (IRQBUS_LOAD((*wires)->subscriber->bus) != bus) {
            status = irqbus_connect_wire(bus, *wires);
        }
    }
    return status;
}

// For too many elements, a size that every publisher refuses.
IRQBUS_INLINE size_t irqbus_array_size(size_t count, size_t most, size_t step)
{
    return count <= most ? count * step : (size_t)IRQBUS_MAX_PAYLOAD + 1;
}

// A message that is too big for the buffer is too big for every topic, so no block will take it.
IRQBUS_INLINE bool irqbus_read_any(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                   irqbus_info *info, bool *is_taken)
{
    const irqbus_status status = irqbus_receive(subscriber, buffer, capacity, info);
    *is_taken = false;
    return (status == IRQBUS_TOO_BIG ? irqbus_consume(subscriber) : status) == IRQBUS_OK;
}

IRQBUS_INLINE bool irqbus_take_if(bool matches, bool *is_taken)
{
    const bool takes = matches && !*is_taken;
    *is_taken |= takes;
    return takes;
}

#endif
