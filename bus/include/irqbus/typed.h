/**
 * @file
 * Typed topics: bind a topic to a type once, and a wrong type fails to compile.
 *
 * `topic` is always the name of an enumerator, spelt as in IRQBUS_TOPIC_TYPE(). Each macro
 * evaluates its arguments once, and has the cost and the contexts of the function it stands for.
 */
#ifndef IRQBUS_TYPED_H
#define IRQBUS_TYPED_H

#include <irqbus/detail/typed.h>
#include <irqbus/shared_publisher.h>

/** Binds `topic` to `type`. Put it in the header that names the topic. */
#define IRQBUS_TOPIC_TYPE(topic, type)                                                            \
    IRQBUS_REQUIRE((uintmax_t)(topic) < IRQBUS_TOPICS, "topic must be below IRQBUS_TOPICS");      \
    IRQBUS_REQUIRE(IRQBUS_ALIGNOF(type) <= IRQBUS_ALIGN, "type needs a larger IRQBUS_MIN_ALIGN"); \
    typedef type irqbus_type_of_##topic

/** irqbus_publish() of the object that `pointer` points to. */
#define IRQBUS_PUBLISH(publisher, topic, pointer)                                      \
    irqbus_publish(publisher, topic, IRQBUS_READABLE(irqbus_type_of_##topic, pointer), \
                   sizeof(irqbus_type_of_##topic))

/** irqbus_shared_publish() of the object that `pointer` points to. */
#define IRQBUS_SHARED_PUBLISH(publisher, topic, pointer)                                      \
    irqbus_shared_publish(publisher, topic, IRQBUS_READABLE(irqbus_type_of_##topic, pointer), \
                          sizeof(irqbus_type_of_##topic))

/**
 * irqbus_peek() and irqbus_receive() into the object that `pointer` points to. A message of another
 * topic or size stays, sets `*info` and gives #IRQBUS_INVALID.
 */
#define IRQBUS_RECEIVE(subscriber, topic, pointer, info)                 \
    irqbus_receive_if(topic, sizeof(irqbus_type_of_##topic), subscriber, \
                      IRQBUS_WRITABLE(irqbus_type_of_##topic, pointer), info)

/**
 * A payload from irqbus_peek() or a callback, as a pointer to the topic's type; null if `payload`
 * is null or `*info` shows another topic or size.
 */
#define IRQBUS_PAYLOAD(topic, payload, info) \
    IRQBUS_CAST(irqbus_type_of_##topic,      \
                irqbus_payload_if(topic, sizeof(irqbus_type_of_##topic), payload, info))

#endif
