/**
 * @file
 * The types that the calls share.
 *
 * The members of the object types are private. An object must not be moved or copied. To use one
 * from another file, declare it as usual: `extern irqbus_publisher adc;`.
 */
#ifndef IRQBUS_TYPES_H
#define IRQBUS_TYPES_H

#include <irqbus/detail/tag.h>
#include <irqbus/detail/versioned.h>
#include <irqbus/status.h>

IRQBUS_BEGIN_C

typedef struct irqbus irqbus;                       /**< An input queue and its subscribers. */
typedef struct irqbus_publisher irqbus_publisher;   /**< One context's way onto a bus. */
typedef struct irqbus_subscriber irqbus_subscriber; /**< A reader queue, or a callback. */
typedef struct irqbus_message irqbus_message;       /**< Carries memory that the caller owns. */
typedef struct irqbus_retained irqbus_retained;     /**< The last value of one topic. */
typedef struct irqbus_state irqbus_state;           /**< A value that can be set and got. */
/** A publisher that any context may use at any time. */
typedef struct irqbus_shared_publisher irqbus_shared_publisher;

/** A number below #IRQBUS_TOPICS. */
typedef unsigned irqbus_topic;

/** What is known about a message. Wherever a call takes a pointer to one, it may be null. */
typedef struct irqbus_info {
    irqbus_topic topic; /**< What it was published under. */
    size_t size;        /**< The bytes in its payload. */
    unsigned lost;      /**< How many messages this subscriber missed just before this one. */
#if IRQBUS_HAS_CLOCK || defined(DOXYGEN)
    uint32_t time; /**< With IRQBUS_CLOCK(): its reading in the publish, commit, post or set. */
#endif
#if IRQBUS_SENDER || defined(DOXYGEN)
    /** With #IRQBUS_SENDER: the address of its publisher, shared publisher, message or state. */
    const void *sender;
#endif
} irqbus_info;

/** What happens to a message for a subscriber whose queue is full. */
typedef enum irqbus_policy {
    /** This subscriber loses the new message. */
    IRQBUS_DROP_NEWEST,
    /**
     * This subscriber loses its oldest message that it does not hold through irqbus_peek(). A queue
     * of fixed slots has a spare one, which is used while all others are held.
     */
    IRQBUS_DROP_OLDEST,
    /**
     * The copier waits for room. **That holds up every other subscriber of the bus**, and in the
     * end publishers get #IRQBUS_FULL. A message too big for this subscriber is still lost.
     */
    IRQBUS_LOSSLESS,
} irqbus_policy;

/**
 * Tells that something is ready. It runs in the context that made it so, which may be any handler:
 * keep it short, and let it set a flag, pend an interrupt or give a semaphore.
 */
typedef void irqbus_hook(void *context);

/**
 * Handles a message inside the copier. `payload` and `info` are valid until it returns. It may
 * publish, register, subscribe and unregister, its own subscriber included. The payload is aligned
 * to #IRQBUS_ALIGN, except that of a posted message, which is the owner's memory.
 */
typedef void irqbus_callback(void *context, const void *payload, const irqbus_info *info);

/** The alignment of payloads in place, and of the storage that an init function takes. */
#define IRQBUS_ALIGN                                                                         \
    IRQBUS_LARGER(IRQBUS_LARGER((size_t)IRQBUS_MIN_ALIGN, IRQBUS_ALIGNOF(irqbus_min_align)), \
                  IRQBUS_SMALLER((size_t)IRQBUS_MAX_ALIGN, IRQBUS_ALIGNOF(irqbus_max_align)))

/** The largest payload that is copied: 65535, or 1022 on a 16-bit core with up to 32 topics. */
#define IRQBUS_MAX_PAYLOAD IRQBUS_TAG_MAX_SIZE

/** The largest depth of a publisher or a subscriber. */
#define IRQBUS_MAX_DEPTH 32767U

IRQBUS_END_C

#endif
