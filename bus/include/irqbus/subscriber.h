/**
 * @file
 * Defining subscribers, and choosing what they get.
 *
 * A subscriber gets a message if it is registered when the copier begins with that message, and has
 * the topic when the copier comes to it. You may register and subscribe in either order. The copier
 * serves subscribers in the order of their registration.
 *
 * The calls that change subscriptions may come from any context, and never wait. One that
 * interrupts the copier or another such call changes nothing and gets #IRQBUS_BUSY, as does one
 * from a hook that either of them calls. A call never fails because it is itself interrupted.
 *
 * With #IRQBUS_OS, a task waits for its turn instead, and a handler that may not call the kernel
 * gets #IRQBUS_INVALID.
 *
 * A callback may make these calls too. IRQBUS_CONTEXT_ID() tells it from an interrupt or a thread
 * that comes while it runs. Where that is a constant, such a context counts as the callback.
 */
#ifndef IRQBUS_SUBSCRIBER_H
#define IRQBUS_SUBSCRIBER_H

#include <irqbus/detail/define.h>

IRQBUS_BEGIN_C

/**
 * `IRQBUS_SUBSCRIBER_DEFINE(name, max_size, depth, policy)`, optionally followed by `wake,
 * context`: defines `irqbus_subscriber name`, with a queue of `depth` messages of up to `max_size`
 * bytes and an #irqbus_policy. A bigger message is lost for this subscriber, never cut short.
 *
 * The #irqbus_hook `wake` is called from the copier after each message becomes readable.
 */
#define IRQBUS_SUBSCRIBER_DEFINE(name, max_size, depth, ...) \
    IRQBUS_DETAIL_SUBSCRIBER(, name, max_size, depth, __VA_ARGS__)

/** IRQBUS_SUBSCRIBER_DEFINE(), local to the file. */
#define IRQBUS_SUBSCRIBER_DEFINE_STATIC(name, max_size, depth, ...) \
    IRQBUS_DETAIL_SUBSCRIBER(static, name, max_size, depth, __VA_ARGS__)

/**
 * `IRQBUS_PACKED_SUBSCRIBER_DEFINE(name, max_size, bytes, policy)`, optionally followed by `wake,
 * context`: IRQBUS_SUBSCRIBER_DEFINE() for messages of mixed sizes. The queue has `bytes` of
 * storage, of which each message takes IRQBUS_PACKED_SIZE() of its own size, in one piece. So where
 * the queue wraps round, less than one message's worth may stay unused.
 *
 * Under #IRQBUS_DROP_OLDEST a message pushes out as few as make room for it. There is no spare
 * slot: if what the reader holds or is receiving leaves no room at all, the new message is lost
 * instead. At most #IRQBUS_MAX_DEPTH messages can be unread.
 */
#define IRQBUS_PACKED_SUBSCRIBER_DEFINE(name, max_size, bytes, ...) \
    IRQBUS_DETAIL_PACKED(, name, max_size, bytes, __VA_ARGS__)

/** IRQBUS_PACKED_SUBSCRIBER_DEFINE(), local to the file. */
#define IRQBUS_PACKED_SUBSCRIBER_DEFINE_STATIC(name, max_size, bytes, ...) \
    IRQBUS_DETAIL_PACKED(static, name, max_size, bytes, __VA_ARGS__)

/** The bytes that a message of `size` takes in a packed queue. One by reference counts as empty. */
#define IRQBUS_PACKED_SIZE(size) IRQBUS_SLOT_STRIDE(size)

/**
 * Defines `irqbus_subscriber name` without a queue: the copier calls the #irqbus_callback for each
 * message, of any size, and nothing is ever lost.
 *
 * It is never entered while it runs. If it moves itself to another bus, that bus waits for it to
 * return, and must exist until then. So should the bus that it has left, until it has run
 * on another. One that sets itself up anew counts as another subscriber.
 */
#define IRQBUS_CALLBACK_DEFINE(name, callback, context) \
    IRQBUS_DETAIL_CALLBACK(, name, callback, context)

/** IRQBUS_CALLBACK_DEFINE(), local to the file. */
#define IRQBUS_CALLBACK_DEFINE_STATIC(name, callback, context) \
    IRQBUS_DETAIL_CALLBACK(static, name, callback, context)

/** The bytes of storage that irqbus_subscriber_init() needs. */
#define IRQBUS_SUBSCRIBER_STORAGE(max_size, depth, policy) \
    (IRQBUS_CONFIG_SIZE + IRQBUS_SLOTS_SIZE(max_size, depth, policy))

/** The bytes of storage that irqbus_packed_subscriber_init() needs. */
#define IRQBUS_PACKED_SUBSCRIBER_STORAGE(bytes) \
    (IRQBUS_CONFIG_SIZE + IRQBUS_PACKED_STATE_SIZE + IRQBUS_WHOLE_SLOTS(bytes))

/** The bytes of storage that irqbus_callback_init() needs. */
#define IRQBUS_CALLBACK_STORAGE (IRQBUS_CONFIG_SIZE + IRQBUS_ALIGNED_SIZE(irqbus_callback_state))

/**
 * Sets up a subscriber over the caller's storage, which must be aligned to #IRQBUS_ALIGN. `wake`
 * may be null.
 * @retval IRQBUS_OK It is empty, unregistered and has no topics.
 * @retval IRQBUS_INVALID A pointer is null, a number is out of range, or the storage is misaligned
 * or smaller than IRQBUS_SUBSCRIBER_STORAGE(). Nothing was written.
 * @cost Linear in the storage. It links the code of every policy.
 * @context Any, while the subscriber is not registered and nothing else uses it.
 */
IRQBUS_MUST_USE irqbus_status irqbus_subscriber_init(irqbus_subscriber *subscriber, size_t max_size,
                                                     size_t depth, irqbus_policy policy,
                                                     irqbus_hook *wake, void *context,
                                                     void *storage, size_t storage_size);

/**
 * Sets up a packed subscriber over IRQBUS_PACKED_SUBSCRIBER_STORAGE() bytes of the caller's
 * storage.
 * @return As irqbus_subscriber_init(). `bytes` must be at least IRQBUS_PACKED_SIZE() of `max_size`.
 * @cost Linear in the storage. It links the code of every policy.
 * @context Any, while the subscriber is not registered and nothing else uses it.
 */
IRQBUS_MUST_USE irqbus_status irqbus_packed_subscriber_init(irqbus_subscriber *subscriber,
                                                            size_t max_size, size_t bytes,
                                                            irqbus_policy policy, irqbus_hook *wake,
                                                            void *context, void *storage,
                                                            size_t storage_size);

/**
 * Sets up a callback subscriber over #IRQBUS_CALLBACK_STORAGE bytes of the caller's storage.
 * @return As irqbus_subscriber_init().
 * @cost Constant.
 * @context Any, while the subscriber is not registered and nothing else uses it.
 */
IRQBUS_MUST_USE irqbus_status irqbus_callback_init(irqbus_subscriber *subscriber,
                                                   irqbus_callback *callback, void *context,
                                                   void *storage, size_t storage_size);

/**
 * Puts a subscriber on a bus, which takes any number of them. It gets the retained values of the
 * topics that it has.
 * @retval IRQBUS_OK It is registered.
 * @retval IRQBUS_INVALID It is registered already, here or elsewhere, or an argument is null or was
 * never set up. Or it is #IRQBUS_LOSSLESS, and comes to a bus with a wake hook while it has unread
 * messages from one without: read those first.
 * @retval IRQBUS_BUSY The call collided; see above.
 * @cost Linear in the number of subscribers and in the depth, plus the retained values.
 * @context Any.
 */
irqbus_status irqbus_register(irqbus *bus, irqbus_subscriber *subscriber);

/**
 * Takes a subscriber off its bus. It keeps its topics, and its unread messages stay readable.
 *
 * The exception is a queue that holds a message by reference, whose owner must get it back: then
 * all unread messages are dropped and counted as lost, and pointers from irqbus_peek() end.
 * @retval IRQBUS_OK The bus will not touch it again, so it may be freed, also by its own callback.
 * Any back-pressure from it has lifted. If this call comes from an interrupt that counts as a
 * callback (see above), the callback that the copier has begun to call still runs to its end, even
 * if its first instruction had not been reached. Keep its context valid for that long.
 * @retval IRQBUS_INVALID It is null or not registered, as after irqbus_init() of its bus.
 * @retval IRQBUS_BUSY The call collided; see above.
 * @cost Linear in the number of subscribers and in the depth.
 * @context Any. If it gets messages by reference, this counts as a call of its reader, so neither
 * may interrupt the other.
 */
irqbus_status irqbus_unregister(irqbus_subscriber *subscriber);

/**
 * Adds a topic. If that is new, and retained, the subscriber gets its last value as irqbus_retain()
 * describes. A value that finds the queue full follows the policy, but this call cannot wait, so
 * #IRQBUS_LOSSLESS loses it and counts it. If the value pushes out a message by reference, the next
 * run of the copier frees that message and calls its hook.
 * @retval IRQBUS_OK It has the topic, as it may have had before.
 * @retval IRQBUS_INVALID The topic is out of range, or the subscriber is null or was never set up.
 * @retval IRQBUS_BUSY The call collided; see above.
 * @cost Linear in the number of subscribers, plus the retained values.
 * @context Any.
 */
irqbus_status irqbus_subscribe(irqbus_subscriber *subscriber, irqbus_topic topic);

/**
 * irqbus_subscribe() for every topic.
 * @return As irqbus_subscribe().
 * @cost That of irqbus_subscribe(), plus a step for each 32 topics.
 * @context Any.
 */
irqbus_status irqbus_subscribe_all(irqbus_subscriber *subscriber);

/**
 * Removes a topic. Messages that are queued stay.
 * @return As irqbus_subscribe().
 * @cost Linear in the number of subscribers and retained topics.
 * @context Any.
 */
irqbus_status irqbus_unsubscribe(irqbus_subscriber *subscriber, irqbus_topic topic);

/**
 * irqbus_unsubscribe() for every topic.
 * @return As irqbus_subscribe().
 * @cost That of irqbus_subscribe(), plus a step for each 32 topics.
 * @context Any.
 */
irqbus_status irqbus_unsubscribe_all(irqbus_subscriber *subscriber);

/**
 * Says whether anyone would get a message of this topic, so that a driver can leave its sensor off.
 * @return True if a registered subscriber has the topic, or the topic is retained. False for a
 * topic that is out of range, and for a bus that is null or was never set up.
 * @cost Constant.
 * @context Any, NMI included. It takes no lock.
 */
IRQBUS_MUST_USE bool irqbus_is_wanted(irqbus *bus, irqbus_topic topic);

IRQBUS_END_C

#endif
