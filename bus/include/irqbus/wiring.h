/**
 * @file
 * Objects that name their topics where they are defined, and so need no sizes and no set-up calls.
 *
 * All topics here are from IRQBUS_TOPICS_DECLARE(), up to 32 in one list. The definitions stand at
 * file scope, and are local to their file. For an object that other files use, or that has a wake
 * hook, combine a `_DEFINE` macro with IRQBUS_SIZE_OF() and IRQBUS_SUBSCRIPTIONS().
 */
#ifndef IRQBUS_WIRING_H
#define IRQBUS_WIRING_H

#include <irqbus/detail/wire.h>

/** The size of the largest payload of these topics, as a constant. */
#define IRQBUS_SIZE_OF(...) IRQBUS_DETAIL_SIZE_OF(__VA_ARGS__)

/** `IRQBUS_PUBLISHER(name, bus, depth, topics...)`: a publisher whose slots fit these topics. */
#define IRQBUS_PUBLISHER(name, bus, depth, ...) \
    IRQBUS_PUBLISHER_DEFINE_STATIC(name, bus, IRQBUS_SIZE_OF(__VA_ARGS__), depth)

/** `IRQBUS_SHARED_PUBLISHER(name, bus, depth, nesting, topics...)`: likewise, for any context. */
#define IRQBUS_SHARED_PUBLISHER(name, bus, depth, nesting, ...) \
    IRQBUS_SHARED_PUBLISHER_DEFINE_STATIC(name, bus, IRQBUS_SIZE_OF(__VA_ARGS__), depth, nesting)

/** A state that fits its topic. */
#define IRQBUS_STATE(name, bus, topic) \
    IRQBUS_STATE_DEFINE_STATIC(name, bus, topic, irqbus_size_of_##topic)

/**
 * `IRQBUS_SUBSCRIBER(name, depth, policy, topics...)`: a subscriber to these topics, whose slots
 * fit them. It must be named in an IRQBUS_WIRING().
 */
#define IRQBUS_SUBSCRIBER(name, depth, policy, ...)                                    \
    IRQBUS_SUBSCRIBER_DEFINE_STATIC(name, IRQBUS_SIZE_OF(__VA_ARGS__), depth, policy); \
    IRQBUS_SUBSCRIPTIONS(name, __VA_ARGS__)

/** `IRQBUS_PACKED_SUBSCRIBER(name, bytes, policy, topics...)`: likewise, with a packed queue. */
#define IRQBUS_PACKED_SUBSCRIBER(name, bytes, policy, ...)                                    \
    IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(name, IRQBUS_SIZE_OF(__VA_ARGS__), bytes, policy); \
    IRQBUS_SUBSCRIPTIONS(name, __VA_ARGS__)

/** `IRQBUS_CALLBACK(name, callback, context, topics...)`: likewise, for an #irqbus_callback. */
#define IRQBUS_CALLBACK(name, callback, context, ...)       \
    IRQBUS_CALLBACK_DEFINE_STATIC(name, callback, context); \
    IRQBUS_SUBSCRIPTIONS(name, __VA_ARGS__)

/**
 * `IRQBUS_SUBSCRIPTIONS(name, topics...)`: names the topics of a subscriber that is defined above
 * in this file. `IRQBUS_ALL_TOPICS` stands for every one. A topic that does not fit the slots fails
 * to compile. No other subscriber with such a list may have the same name, in any file.
 *
 * Unless an IRQBUS_WIRING() names the subscriber, the link fails with an undefined
 * `irqbus_add_NAME_to_IRQBUS_WIRING`.
 */
#define IRQBUS_SUBSCRIPTIONS(name, ...) IRQBUS_DETAIL_SUBSCRIPTIONS(name, __VA_ARGS__)

/**
 * `IRQBUS_WIRING(bus, subscribers...)`: names up to 32 subscribers of a bus, in the order in which
 * the copier is to serve them. They may be in any file, and need no declaration. The compiler warns
 * of an unused function unless this file also has the IRQBUS_CONNECT() of that bus.
 */
#define IRQBUS_WIRING(bus, ...) IRQBUS_DETAIL_WIRING(bus, __VA_ARGS__)

/**
 * Subscribes and registers all that the IRQBUS_WIRING() of `bus` names. Call it before the copier
 * first runs; messages that were published earlier then arrive too. It passes over a subscriber
 * that is on the bus already, so it may be repeated.
 * @return #IRQBUS_OK, or the first other result of irqbus_subscribe() or irqbus_register().
 * @cost That of those calls.
 * @context Any.
 */
#define IRQBUS_CONNECT(bus) irqbus_call_IRQBUS_CONNECT_for_##bus()

/**
 * Publishes through a publisher or a shared publisher that is defined above in this file. It takes
 * the publisher's name and not its address, so a topic that does not fit fails to compile. So does
 * a wrong type or form. There is one form for each kind of topic:
 *
 * - `IRQBUS_SEND(publisher, topic)`
 * - `IRQBUS_SEND(publisher, topic, pointer)`
 * - `IRQBUS_SEND(publisher, topic, elements, count)`
 *
 * It evaluates each argument once.
 * @return As irqbus_publish(). More elements than the topic has give #IRQBUS_TOO_BIG.
 * @cost That of irqbus_publish() or irqbus_shared_publish().
 * @context As for those.
 */
#define IRQBUS_SEND(publisher, ...) \
    IRQBUS_BY_COUNT(IRQBUS_SEND_, __VA_ARGS__)(publisher, __VA_ARGS__)

/**
 * A `for` loop over the unread messages of a subscriber whose topics are named above in this file.
 * It declares the variable `message`, whose #irqbus_info is `message.info`.
 *
 * Each message is consumed before the body runs, so none can block the loop, and the body may
 * `break` or `return`. The loop ends when the queue is empty, which under a flood may be never.
 * @cost An irqbus_receive() for each message, and stack for the largest of the topics.
 * @context The reader.
 */
#define IRQBUS_READ(subscriber, message)                              \
    for (struct irqbus_reading_##subscriber message; irqbus_read_any( \
             &subscriber, &message.as, sizeof message.as, &message.info, &message.is_taken);)

/**
 * Within IRQBUS_READ(), runs the block that follows if the message has this topic and a size that
 * is right for it, and no earlier block has taken it. It declares a pointer to the constant payload
 * and a `size_t` number of elements, under the names given:
 *
 * - `IRQBUS_ON(message, topic)`
 * - `IRQBUS_ON(message, topic, pointer)`
 * - `IRQBUS_ON(message, topic, elements, count)`
 *
 * A topic that the subscriber's list does not cover fails to compile. Within the block, `break` and
 * `continue` leave only the block.
 */
#define IRQBUS_ON(message, ...) IRQBUS_BY_COUNT(IRQBUS_ON_, __VA_ARGS__)(message, __VA_ARGS__)

/** After the last IRQBUS_ON(), runs the block that follows if none of them took the message. */
#define IRQBUS_OTHERWISE(message) while (irqbus_take_if(true, &message.is_taken))

#endif
