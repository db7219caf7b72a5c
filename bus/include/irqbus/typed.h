/**
 * @file
 * Typed topics: bind a topic to a type once, and a wrong type fails to compile.
 *
 * `topic` is always the name of an enumerator. From C++14 on it may be qualified, as that of an
 * `enum class` is, but must not begin with `::`. Each macro evaluates its arguments once, and has
 * the cost and the contexts of the function it stands for.
 */
#ifndef IRQBUS_TYPED_H
#define IRQBUS_TYPED_H

#include <irqbus/detail/type_check.h>
#include <irqbus/shared_publisher.h>

/**
 * Binds `topic` to `type`. Put it in the header that names the topic. In C++ the type must be
 * trivially copyable, since the bus copies it as bytes.
 */
#define IRQBUS_TOPIC_TYPE(topic, type)                                                       \
    IRQBUS_REQUIRE((uintmax_t)(topic) < IRQBUS_TOPICS, "topic must be below IRQBUS_TOPICS"); \
    IRQBUS_REQUIRE_PAYLOAD_TYPE(type);                                                       \
    IRQBUS_BIND(topic, #topic, irqbus_type_of_##topic, type)

/** irqbus_publish() of the object that `pointer` points to. */
#define IRQBUS_PUBLISH(publisher, topic, pointer)           \
    IRQBUS_DETAIL_PUBLISH(irqbus_publish, publisher, topic, \
                          IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), pointer)

/** irqbus_shared_publish() of the object that `pointer` points to. */
#define IRQBUS_SHARED_PUBLISH(publisher, topic, pointer)           \
    IRQBUS_DETAIL_PUBLISH(irqbus_shared_publish, publisher, topic, \
                          IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), pointer)

/**
 * irqbus_peek() and irqbus_receive() into the object that `pointer` points to. A message of another
 * topic or size stays, sets `*info` and gives #IRQBUS_INVALID. The message may lie at any address.
 */
#define IRQBUS_RECEIVE(subscriber, topic, pointer, info)                                          \
    IRQBUS_DETAIL_RECEIVE(subscriber, topic, IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), \
                          pointer, info)

/** irqbus_state_set() to the object that `pointer` points to. A state of another topic refuses it
 * with #IRQBUS_INVALID. */
#define IRQBUS_STATE_SET(state, topic, pointer)                                                \
    IRQBUS_DETAIL_STATE_SET(state, topic, IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), \
                            pointer)

/** irqbus_state_get() into the object that `pointer` points to. A state of another topic, or a
 * value of another size, gives #IRQBUS_INVALID. */
#define IRQBUS_STATE_GET(state, topic, pointer, info)                                          \
    IRQBUS_DETAIL_STATE_GET(state, topic, IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), \
                            pointer, info)

/**
 * A payload from irqbus_peek() or a callback, as a pointer to the topic's type. It is null if
 * `payload` is null, if `*info` shows another topic or size, or if `payload` is misaligned for the
 * type, as only posted memory can be.
 */
#define IRQBUS_PAYLOAD(topic, payload, info) \
    IRQBUS_DETAIL_PAYLOAD(topic, IRQBUS_BOUND(topic, #topic, irqbus_type_of_##topic), payload, info)

#endif
