// The type checks behind typed topics.
#ifndef IRQBUS_DETAIL_TYPE_CHECK_H
#define IRQBUS_DETAIL_TYPE_CHECK_H

#include <irqbus/reader.h>
#include <irqbus/state.h>

#define IRQBUS_WRONG_TYPE "the payload is not of the type that is bound to this topic"

// IRQBUS_BIND() records a topic's type, and IRQBUS_BOUND() names it. Both take the topic as an
// expression, as text and pasted into an identifier.
// clang-format off
#if defined(__cplusplus) && __cplusplus >= 201402L && !defined(IRQBUS_UNQUALIFIED_TOPICS)
// No identifier can be made of `Topic::A`, and neither a specialization nor an overload is allowed
// in every scope. A static_assert is: it instantiates a binding, which defines the key's friend.
// The namespace is needed: Clang 14 does not match up such friends directly inside extern "C++".
extern "C++" { namespace irqbus_detail {
template <typename Type> struct boxed { using type = Type; };
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wnon-template-friend"
#endif
template <typename Enum, irqbus_topic number, uint64_t name> struct topic_key {
    friend auto type_given_to_IRQBUS_TOPIC_TYPE(topic_key);
};
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
template <typename Key, typename Type> struct binding : Key {
    friend auto type_given_to_IRQBUS_TOPIC_TYPE(Key) { return boxed<Type>(); }
};
template <typename Key> using bound = typename decltype(type_given_to_IRQBUS_TOPIC_TYPE(Key()))::type;

// Tells apart enumerators of one value, as two buses may have. It ignores any qualifier.
constexpr uint64_t hash_name(const char *name)
{
    uint64_t hash = 0;
    for (; *name != '\0'; name++) {
        hash = *name == ':' || *name == ' ' ? 0 : hash * 131 + static_cast<unsigned char>(*name);
    }
    return hash;
}
} }
// The outer decltype hides the commas from the preprocessor.
#define IRQBUS_TOPIC_KEY(topic, text) \
    decltype(irqbus_detail::topic_key<decltype(topic), (irqbus_topic)(topic), \
                                      irqbus_detail::hash_name(text)>())
#define IRQBUS_BIND(topic, text, identifier, type) \
    static_assert(sizeof(irqbus_detail::binding<IRQBUS_TOPIC_KEY(topic, text), type>) != 0, "")
#define IRQBUS_BOUND(topic, text, identifier) irqbus_detail::bound<IRQBUS_TOPIC_KEY(topic, text)>
#else
#define IRQBUS_BIND(topic, text, identifier, type) typedef type identifier
#define IRQBUS_BOUND(topic, text, identifier) identifier
#endif

// IRQBUS_WRITABLE(type, pointer) is `pointer` if that points to `type`, and else fails to compile.
// IRQBUS_READABLE() takes a pointer to const too.
#ifdef __cplusplus
extern "C++" {
template <typename A, typename B> struct irqbus_same { static constexpr bool value = false; };
template <typename A> struct irqbus_same<A, A> { static constexpr bool value = true; };
template <typename Bound, typename Given> IRQBUS_INLINE constexpr Given *irqbus_as(Given *pointer)
{
    IRQBUS_REQUIRE((irqbus_same<Bound, Given>::value || irqbus_same<Bound, const Given>::value),
                   IRQBUS_WRONG_TYPE);
    return pointer;
}
}
#define IRQBUS_WRITABLE(type, pointer) irqbus_as<type>(pointer)
#define IRQBUS_READABLE(type, pointer) irqbus_as<const type>(pointer)
#define IRQBUS_CAST(type, pointer) static_cast<const type *>(pointer)
#define IRQBUS_IS_PLAIN_DATA(type) __is_trivially_copyable(type) // needs no standard library
#else
#if __STDC_VERSION__ >= 201112L
#define IRQBUS_GUARD(condition, message, identifier) \
    sizeof(struct { IRQBUS_REQUIRE(condition, message); char unused; })
#else
// Under -std=c99, glibc makes _Static_assert a macro that cannot stand in a structure.
#define IRQBUS_GUARD(condition, message, identifier) \
    __extension__ sizeof(struct { int identifier : (condition) ? 2 : -1; })
#endif
#define IRQBUS_ONLY_IF(matches, pointer) \
    ((void)IRQBUS_GUARD(matches, IRQBUS_WRONG_TYPE, irqbus_payload_is_not_of_the_type_of_its_topic), \
     (pointer))
#define IRQBUS_WRITABLE(type, pointer) \
    IRQBUS_ONLY_IF(_Generic((pointer), type *: 1, default: 0), pointer)
#define IRQBUS_READABLE(type, pointer) \
    IRQBUS_ONLY_IF(_Generic((pointer), type *: 1, const type *: 1, default: 0), pointer)
#define IRQBUS_CAST(type, pointer) ((const type *)(pointer))
#define IRQBUS_IS_PLAIN_DATA(type) 1
#endif
// clang-format on

#define IRQBUS_REQUIRE_PAYLOAD_TYPE(type)                                                         \
    IRQBUS_REQUIRE(IRQBUS_ALIGNOF(type) <= IRQBUS_ALIGN, "type needs a larger IRQBUS_MIN_ALIGN"); \
    IRQBUS_REQUIRE(IRQBUS_IS_PLAIN_DATA(type), "type must be trivially copyable")

#define IRQBUS_DETAIL_PUBLISH(publish, publisher, topic, type, pointer) \
    publish(publisher, (irqbus_topic)(topic), IRQBUS_READABLE(type, pointer), sizeof(type))

#define IRQBUS_DETAIL_RECEIVE(subscriber, topic, type, pointer, info)  \
    irqbus_receive_if((irqbus_topic)(topic), sizeof(type), subscriber, \
                      IRQBUS_WRITABLE(type, pointer), info)

#define IRQBUS_DETAIL_STATE_SET(state, topic, type, pointer) \
    irqbus_set_if((irqbus_topic)(topic), sizeof(type), state, IRQBUS_READABLE(type, pointer))

#define IRQBUS_DETAIL_STATE_GET(state, topic, type, pointer, info) \
    irqbus_get_if((irqbus_topic)(topic), sizeof(type), state, IRQBUS_WRITABLE(type, pointer), info)

#define IRQBUS_DETAIL_PAYLOAD(topic, type, payload, info)                                          \
    IRQBUS_CAST(type, irqbus_payload_if((irqbus_topic)(topic), sizeof(type), IRQBUS_ALIGNOF(type), \
                                        payload, info))

IRQBUS_INLINE bool irqbus_matches(irqbus_topic topic, size_t size, const irqbus_info *info)
{
    return info && info->topic == topic && info->size == size;
}

IRQBUS_INLINE const void *irqbus_payload_if(irqbus_topic topic, size_t size, size_t alignment,
                                            const void *payload, const irqbus_info *info)
{
    bool is_usable = payload && ((uintptr_t)payload & (alignment - 1)) == 0;
    return is_usable && irqbus_matches(topic, size, info) ? payload : NULL;
}

IRQBUS_MUST_USE IRQBUS_INLINE irqbus_status irqbus_receive_if(irqbus_topic topic, size_t size,
                                                              irqbus_subscriber *subscriber,
                                                              void *buffer, irqbus_info *info)
{
    irqbus_info own;
    // cppcheck-suppress uninitvar ; it is filled below
    irqbus_info *next = info ? info : &own;
    // A peek that says why it found nothing.
    unsigned end;
    irqbus_status status = irqbus_begin_read(subscriber, 0, &end);
    if (status != IRQBUS_OK) {
        return status;
    }
    (void)irqbus_open_slot(subscriber, subscriber->reader.read, next);
    irqbus_unlock_reader(subscriber);
    return irqbus_matches(topic, size, next) ? irqbus_receive(subscriber, buffer, size, NULL)
                                             : IRQBUS_INVALID;
}

IRQBUS_INLINE bool irqbus_is_state_of(const irqbus_state *state, irqbus_topic topic)
{
    return state && state->config && state->config->topic == topic;
}

IRQBUS_INLINE irqbus_status irqbus_set_if(irqbus_topic topic, size_t size, irqbus_state *state,
                                          const void *data)
{
    return irqbus_is_state_of(state, topic) ? irqbus_state_set(state, data, size)
                                            : irqbus_refuse_set(state, IRQBUS_INVALID);
}

IRQBUS_MUST_USE IRQBUS_INLINE irqbus_status irqbus_get_if(irqbus_topic topic, size_t size,
                                                          const irqbus_state *state, void *buffer,
                                                          irqbus_info *info)
{
    unsigned version;
    const irqbus_status status = irqbus_read_state(irqbus_is_state_of(state, topic) ? state : NULL,
                                                   buffer, size, size, info, &version);
    return status == IRQBUS_TOO_BIG ? IRQBUS_INVALID : status;
}

#endif
