// The type checks behind typed topics.
#ifndef IRQBUS_DETAIL_TYPED_H
#define IRQBUS_DETAIL_TYPED_H

#include <irqbus/reader.h>

#define IRQBUS_WRONG_TYPE "the payload is not of the type that is bound to this topic"

// IRQBUS_WRITABLE(type, pointer) is `pointer` if that points to `type`, and else fails to compile.
// IRQBUS_READABLE() takes a pointer to const too.
// clang-format off
#ifdef __cplusplus
extern "C++" {
template <typename A, typename B> struct irqbus_same { static constexpr bool value = false; };
template <typename A> struct irqbus_same<A, A> { static constexpr bool value = true; };
template <typename Bound, typename Given> constexpr Given *irqbus_as(Given *pointer)
{
    IRQBUS_REQUIRE((irqbus_same<Bound, Given>::value || irqbus_same<Bound, const Given>::value),
                   IRQBUS_WRONG_TYPE);
    return pointer;
}
}
#define IRQBUS_WRITABLE(type, pointer) irqbus_as<type>(pointer)
#define IRQBUS_READABLE(type, pointer) irqbus_as<const type>(pointer)
#define IRQBUS_CAST(type, pointer) static_cast<const type *>(pointer)
#else
#define IRQBUS_ONLY_IF(matches, pointer) \
    ((void)sizeof(struct { IRQBUS_REQUIRE(matches, IRQBUS_WRONG_TYPE); char unused; }), (pointer))
#define IRQBUS_WRITABLE(type, pointer) \
    IRQBUS_ONLY_IF(_Generic((pointer), type *: 1, default: 0), pointer)
#define IRQBUS_READABLE(type, pointer) \
    IRQBUS_ONLY_IF(_Generic((pointer), type *: 1, const type *: 1, default: 0), pointer)
#define IRQBUS_CAST(type, pointer) ((const type *)(pointer))
#endif
// clang-format on

IRQBUS_INLINE const void *irqbus_payload_if(irqbus_topic topic, size_t size, const void *payload,
                                            const irqbus_info *info)
{
    return payload && info && info->topic == topic && info->size == size ? payload : NULL;
}

IRQBUS_MUST_USE IRQBUS_INLINE irqbus_status irqbus_receive_if(irqbus_topic topic, size_t size,
                                                              irqbus_subscriber *subscriber,
                                                              void *buffer, irqbus_info *info)
{
    irqbus_info own = {0, 0, 0};
    irqbus_info *next = info ? info : &own;
    const void *payload = irqbus_peek(subscriber, 0, next);
    if (!payload) {
        return subscriber ? IRQBUS_EMPTY : IRQBUS_INVALID;
    }
    return irqbus_payload_if(topic, size, payload, next)
               ? irqbus_receive(subscriber, buffer, size, NULL)
               : IRQBUS_INVALID;
}

#endif
