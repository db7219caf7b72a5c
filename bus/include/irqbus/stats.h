/**
 * @file
 * Statistics, for sizing the queues.
 *
 * Refusals and losses are always counted, since that costs nothing until one happens. The other
 * members exist only when #IRQBUS_STATS is 1. Counters wrap at `UINT_MAX`. Each is read whole, but
 * not all at one instant, and a call that is under way may not be in them yet. A null pointer gives
 * zeros.
 */
#ifndef IRQBUS_STATS_H
#define IRQBUS_STATS_H

#include <irqbus/types.h>

IRQBUS_BEGIN_C

/** What a publisher has done. */
typedef struct irqbus_publisher_stats {
    unsigned refused; /**< Messages that were not accepted, for any cause. */
#if IRQBUS_STATS || defined(DOXYGEN)
    unsigned accepted;   /**< Messages that entered the input queue. */
    unsigned high_water; /**< The most slots in use at once: the depth that would have done. */
#endif
} irqbus_publisher_stats;

/** What a subscriber was offered. */
typedef struct irqbus_subscriber_stats {
    unsigned lost; /**< Messages that it missed, also those that no #irqbus_info has shown yet. */
#if IRQBUS_STATS || defined(DOXYGEN)
    unsigned delivered; /**< Messages read or still queued: all that it was offered, less `lost`. */
    unsigned high_water; /**< The most unread messages at once. */
#endif
    /** Those of `lost` that were larger than its largest payload. The others found it full, or were
     * dropped by irqbus_unregister(). */
    unsigned too_big;
} irqbus_subscriber_stats;

/** What a state has done. */
typedef struct irqbus_state_stats {
    unsigned accepted; /**< Sets that changed the value. */
    unsigned refused;  /**< Sets that did not, for any cause. */
    unsigned merged;   /**< Values that a newer one replaced before the copier came to them. */
} irqbus_state_stats;

/**
 * Reads a publisher's statistics.
 * @return The counts since it was defined or set up.
 * @cost Constant.
 * @context Any.
 */
irqbus_publisher_stats irqbus_publisher_get_stats(const irqbus_publisher *publisher);

/**
 * Reads a shared publisher's statistics.
 * @return The counts over all levels of nesting, and the highest of their high-water marks.
 * @cost Linear in its nesting.
 * @context Any.
 */
irqbus_publisher_stats irqbus_shared_publisher_get_stats(const irqbus_shared_publisher *publisher);

/**
 * Reads a subscriber's statistics.
 * @return The counts since it was defined or set up.
 * @cost Constant.
 * @context Any.
 */
irqbus_subscriber_stats irqbus_subscriber_get_stats(const irqbus_subscriber *subscriber);

/**
 * Reads a state's statistics.
 * @return The counts since it was defined or set up.
 * @cost Constant.
 * @context Any.
 */
irqbus_state_stats irqbus_state_get_stats(const irqbus_state *state);

#if IRQBUS_STATS || defined(DOXYGEN)
/**
 * Counts the messages that nobody wanted.
 * @return How many the copier handled whose topic had no subscriber and was not retained.
 * @cost Constant.
 * @context Any.
 */
unsigned irqbus_unwanted(const irqbus *bus);
#endif

IRQBUS_END_C

#endif
