/**
 * @file
 * Declaring each topic once, with its type. The library gives out the numbers.
 *
 * A module lists its topics in a macro with one parameter, as in
 * `#define GPS_TOPICS(TOPIC) TOPIC(GPS_LOST) TOPIC(GPS_FIX, gps_fix) TOPIC(GPS_LINE, char, 82)`.
 * The first of these has no payload, the second one value, and the third from 0 to 82 elements.
 */
#ifndef IRQBUS_TOPICS_H
#define IRQBUS_TOPICS_H

#include <irqbus/detail/declare.h>

/**
 * Declares the topics of up to 32 lists, which may contain other lists. Put it at file scope in one
 * header of the application, which every file with a topic includes. It takes no memory.
 *
 * Each topic becomes an enumerator, numbered from 0 in the order given. One with a single value is
 * also bound as by IRQBUS_TOPIC_TYPE(). A name that comes twice fails to compile, and so do more
 * topics than #IRQBUS_TOPICS. It also declares #IRQBUS_TOPIC_COUNT, irqbus_topic_name() and
 * irqbus_topics_fingerprint().
 */
#define IRQBUS_TOPICS_DECLARE(...) IRQBUS_DETAIL_DECLARE(__VA_ARGS__)

#ifdef DOXYGEN
/** Follows the last topic. */
enum { IRQBUS_TOPIC_COUNT /**< The number of declared topics. */ };

/**
 * Names a declared topic. Only a file that calls it has the table of names.
 * @return Its spelling in C, or "unknown".
 * @cost Constant.
 * @context Any.
 */
const char *irqbus_topic_name(irqbus_topic topic);

/**
 * Tells one table of topics from another, as two ends of a wire need to.
 * @return A hash of the topics' names, order and sizes, which docs/topics.md specifies.
 * @cost None in an optimized build, which works it out and does not link the names.
 * @context Any.
 */
uint32_t irqbus_topics_fingerprint(void);
#endif

#endif
