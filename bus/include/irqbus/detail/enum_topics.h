// The C++ overloads that take an `enum class` as a topic.
//
// Each is a friend of the object that it works on, so only a call with such an object finds it.
// The name stays that of one function, as `auto f = irqbus_subscribe` and std::bind need.
#ifndef IRQBUS_DETAIL_ENUM_TOPICS_H
#define IRQBUS_DETAIL_ENUM_TOPICS_H

#include <irqbus/types.h>

// clang-format off
#ifdef __cplusplus
// A structure with such friends stands between these, since a template cannot have C linkage.
#define IRQBUS_BEGIN_CPP extern "C++" {
#define IRQBUS_END_CPP }

#ifdef __GNUC__
#define IRQBUS_ALWAYS_INLINE __attribute__((always_inline)) // it must stay in its caller's section
#else
#define IRQBUS_ALWAYS_INLINE
#endif

extern "C++" { namespace irqbus_detail {
// A plain enumeration converts to a number by itself, and needs no overload.
char converts(irqbus_topic);
long converts(...);
template <typename Topic, bool = __is_enum(Topic)> struct is_scoped { enum { value = false }; };
template <typename Topic> struct is_scoped<Topic, true> {
    enum { value = sizeof(converts(Topic())) != 1 };
};
template <bool> struct status_if {};
template <> struct status_if<true> { using type = irqbus_status; };
template <typename Topic> struct status_if_scoped : status_if<is_scoped<Topic>::value != 0> {};

// A value that is too wide must not wrap into the range of topics.
template <typename Topic> IRQBUS_ALWAYS_INLINE inline irqbus_topic number(Topic topic)
{
    return static_cast<uintmax_t>(topic) < IRQBUS_TOPICS ? static_cast<irqbus_topic>(topic)
                                                         : IRQBUS_TOPICS;
}
} }

#define IRQBUS_OVERLOAD(attribute, function, parameters, arguments) \
    template <typename Topic> attribute IRQBUS_ALWAYS_INLINE friend \
    typename irqbus_detail::status_if_scoped<Topic>::type \
    function parameters { return function arguments; }
#define IRQBUS_BUS_OVERLOADS \
    template <typename Topic, typename = typename irqbus_detail::status_if_scoped<Topic>::type> \
    friend bool irqbus_is_wanted(irqbus *self, Topic key) \
    { return irqbus_is_wanted(self, irqbus_detail::number(key)); }
#else
#define IRQBUS_BUS_OVERLOADS
#define IRQBUS_BEGIN_CPP
#define IRQBUS_END_CPP
#define IRQBUS_OVERLOAD(attribute, function, parameters, arguments)
#endif

// The parameters' names differ from those of the members, which they would shadow.
#define IRQBUS_PUBLISH_OVERLOAD(function, type) \
    IRQBUS_OVERLOAD(, function, (type *self, Topic key, const void *from, size_t bytes), \
                    (self, irqbus_detail::number(key), from, bytes))
#define IRQBUS_POST_OVERLOAD(function) \
    IRQBUS_OVERLOAD(IRQBUS_MUST_USE, function, \
                    (irqbus *to, irqbus_message *self, Topic key, const void *from, size_t bytes), \
                    (to, self, irqbus_detail::number(key), from, bytes))
#define IRQBUS_SUBSCRIBE_OVERLOAD(function) \
    IRQBUS_OVERLOAD(, function, (irqbus_subscriber *self, Topic key), \
                    (self, irqbus_detail::number(key)))

#define IRQBUS_PUBLISHER_OVERLOADS \
    IRQBUS_PUBLISH_OVERLOAD(irqbus_publish, irqbus_publisher) \
    IRQBUS_IF_OS(IRQBUS_OVERLOAD(, irqbus_publish_wait, \
                    (irqbus_publisher *self, Topic key, const void *from, size_t bytes, uint32_t ms), \
                    (self, irqbus_detail::number(key), from, bytes, ms))) \
    IRQBUS_OVERLOAD(IRQBUS_MUST_USE, irqbus_commit, \
                    (irqbus_publisher *self, Topic key, size_t bytes), \
                    (self, irqbus_detail::number(key), bytes))
#define IRQBUS_SHARED_PUBLISHER_OVERLOADS \
    IRQBUS_PUBLISH_OVERLOAD(irqbus_shared_publish, irqbus_shared_publisher)
#define IRQBUS_MESSAGE_OVERLOADS \
    IRQBUS_POST_OVERLOAD(irqbus_post) IRQBUS_POST_OVERLOAD(irqbus_post_reference)
#define IRQBUS_SUBSCRIBER_OVERLOADS \
    IRQBUS_SUBSCRIBE_OVERLOAD(irqbus_subscribe) IRQBUS_SUBSCRIBE_OVERLOAD(irqbus_unsubscribe)
#define IRQBUS_STATE_OVERLOADS \
    IRQBUS_OVERLOAD(IRQBUS_MUST_USE, irqbus_state_init, \
                    (irqbus_state *self, irqbus *on, Topic key, size_t largest, void *storage, \
                     size_t bytes), \
                    (self, on, irqbus_detail::number(key), largest, storage, bytes))
#define IRQBUS_RETAINED_OVERLOADS \
    IRQBUS_OVERLOAD(IRQBUS_MUST_USE, irqbus_retained_init, \
                    (irqbus_retained *self, Topic key, size_t largest, void *storage, size_t bytes), \
                    (self, irqbus_detail::number(key), largest, storage, bytes))
// clang-format on

#endif
