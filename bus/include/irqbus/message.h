/**
 * @file
 * Sending memory that the caller owns, with no publisher and no pool.
 *
 * An #irqbus_message carries a pointer to the payload. From an accepted post until the message is
 * free again, the owner must leave the payload unchanged and in place.
 */
#ifndef IRQBUS_MESSAGE_H
#define IRQBUS_MESSAGE_H

#include <irqbus/detail/define.h>

IRQBUS_BEGIN_C

/**
 * `IRQBUS_MESSAGE_DEFINE(name)` or `IRQBUS_MESSAGE_DEFINE(name, done, context)`: defines
 * `irqbus_message name`, free and ready for use before `main`. So is one that is all zero.
 *
 * The #irqbus_hook `done` is called exactly once for each accepted post, just after the message has
 * become free, by whichever of the copier and the readers finished last. It may post again.
 */
#define IRQBUS_MESSAGE_DEFINE(...) IRQBUS_DETAIL_MESSAGE(, __VA_ARGS__)

/** IRQBUS_MESSAGE_DEFINE(), local to the file. */
#define IRQBUS_MESSAGE_DEFINE_STATIC(...) IRQBUS_DETAIL_MESSAGE(static, __VA_ARGS__)

/**
 * Sets up a message at run time, as IRQBUS_MESSAGE_DEFINE() does. `done` may be null.
 * @retval IRQBUS_OK The message is free.
 * @retval IRQBUS_INVALID `message` is null.
 * @cost Constant.
 * @context Any, while the message is not in flight.
 */
IRQBUS_MUST_USE irqbus_status irqbus_message_init(irqbus_message *message, irqbus_hook *done,
                                                  void *context);

/**
 * Queues the caller's memory without copying it. The copier copies it to the queues, and the
 * message is then free. A callback gets `data` itself, aligned no better than that is. A refusal is
 * not counted anywhere.
 * @retval IRQBUS_OK The message is in flight.
 * @retval IRQBUS_BUSY It was in flight already, or an overlapping post wins.
 * @retval IRQBUS_TOO_BIG `size` is more than #IRQBUS_MAX_PAYLOAD.
 * @retval IRQBUS_INVALID The topic is out of range, `data` is null with a size, or `bus` or
 * `message` is null.
 * @retval IRQBUS_TOO_DEEP As for irqbus_publish().
 * @cost That of irqbus_publish() without the copy.
 * @context Any, NMI included.
 */
IRQBUS_MUST_USE irqbus_status irqbus_post(irqbus *bus, irqbus_message *message, irqbus_topic topic,
                                          const void *data, size_t size);

/**
 * Like irqbus_post(), but nothing is ever copied: irqbus_peek() gives each subscriber `data`
 * itself, whatever its largest payload. The message is free once every subscriber has consumed it,
 * lost it or unregistered, and at once if there is none.
 * @return As irqbus_post(), except that no size is too big.
 * @cost Independent of `size`, here and in the copier.
 * @context Any, NMI included.
 */
IRQBUS_MUST_USE irqbus_status irqbus_post_reference(irqbus *bus, irqbus_message *message,
                                                    irqbus_topic topic, const void *data,
                                                    size_t size);

/**
 * Says whether the owner may change the payload and post again.
 * @return False while the message is in flight, and for a null pointer.
 * @cost Constant.
 * @context Any.
 */
IRQBUS_MUST_USE bool irqbus_message_is_free(const irqbus_message *message);

IRQBUS_END_C

#endif
