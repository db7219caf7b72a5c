// A public call as data, so that both the library and the model can be asked to make it.
#ifndef CALL_H
#define CALL_H

#include <irqbus/bus.h>

// The subject is the subscriber whose kind and condition a set-up chooses. Its neighbour is a
// lossless queue that is registered behind it.
enum object {
    BUS,
    OTHER_BUS,
    PUBLISHER,
    SHARED_PUBLISHER,
    MESSAGE,
    SUBJECT,
    NEIGHBOUR,
    RETAINED_COMMON,
    RETAINED_LATE,
    OBJECTS
};

// At first both subscribers have the common topic, the subject has its own, and none the late one.
enum { COMMON_TOPIC, OWN_TOPIC, LATE_TOPIC, USED_TOPICS };

// A long payload fits neither the subject nor a retained value.
enum { SHORT_SIZE = 5, PLAIN_SIZE = 16, LONG_SIZE = 20 };
enum { PUBLISHER_SLOTS = 2, SHARED_SLOTS = 1, SHARED_NESTING = 2, NEIGHBOUR_DEPTH = 4 };
enum { NO_BUDGET = 255 };

// What a verb does to its object, as far as the rules for overlapping calls care.
enum role { USES, SETS_UP, ENGAGES, READS };

#define VERBS(X)                \
    X(INIT_BUS, SETS_UP)        \
    X(INIT_PUBLISHER, SETS_UP)  \
    X(INIT_SHARED, SETS_UP)     \
    X(INIT_MESSAGE, SETS_UP)    \
    X(INIT_SUBSCRIBER, SETS_UP) \
    X(INIT_RETAINED, SETS_UP)   \
    X(PUBLISH, ENGAGES)         \
    X(LOAN, ENGAGES)            \
    X(COMMIT, USES)             \
    X(CANCEL, USES)             \
    X(SHARE, ENGAGES)           \
    X(POST, ENGAGES)            \
    X(POST_REFERENCE, ENGAGES)  \
    X(IS_FREE, USES)            \
    X(RUN, USES)                \
    X(INPUT_STATUS, USES)       \
    X(INPUT_COUNT, USES)        \
    X(INPUT_PEEK, USES)         \
    X(INPUT_CHECK, USES)        \
    X(REGISTER, ENGAGES)        \
    X(UNREGISTER, USES)         \
    X(SUBSCRIBE, USES)          \
    X(SUBSCRIBE_ALL, USES)      \
    X(UNSUBSCRIBE, USES)        \
    X(UNSUBSCRIBE_ALL, USES)    \
    X(RETAIN, ENGAGES)          \
    X(COUNT, USES)              \
    X(PEEK, READS)              \
    X(CONSUME, READS)           \
    X(RECEIVE, READS)           \
    X(DISCARD, READS)           \
    X(REFUSED, USES)            \
    X(LOST, USES)               \
    X(ACCEPTED, USES)           \
    X(DELIVERED, USES)          \
    X(UNWANTED, USES)           \
    X(FREE, USES)

#define VERB_CONSTANT(verb, role) verb,
enum verb { END_OF_CALLS, VERBS(VERB_CONSTANT) };

typedef struct call {
    uint8_t verb;
    uint8_t object;
    uint8_t number; // a topic, an index, a budget or a capacity
    uint8_t size;
    uint8_t bus;
    uint8_t id; // of the payload; given when the call is made
} call;

// A payload is named by its id. One without bytes has id 0.
enum { DAMAGED = 255 };
typedef struct result {
    uint8_t value; // a status or a count
    uint8_t id;
    uint8_t topic;
    uint8_t size;
    uint8_t lost;
} result;

static inline result just(size_t value)
{
    return (result){.value = (uint8_t)(value < DAMAGED ? value : DAMAGED)};
}

// Each makes one call.
result library_perform(const call *request);
result model_perform(const call *request);

#endif
