// The record of the property test: each public call and each call back, nested as they happened.
// The actor writes it, and the model reads it afterwards.
#ifndef TRACE_H
#define TRACE_H

#include "support.h"

// Objects are known by their index. A subscriber's is used again once it has been freed.
enum { BUSES = 3, PUBLISHERS = 4, SUBSCRIBERS = 7, MESSAGES = 4, TOPICS = 3 };
enum { DEEPEST = 7, LARGEST = 37 };

// clang-format off
#define EVENT_KINDS(X) \
    X(NEW_BUS) X(NEW_PUBLISHER) X(NEW_SUBSCRIBER) \
    X(PUBLISH) X(POST) X(POST_REFERENCE) X(RUN) X(INPUT_COUNT) X(INPUT_PEEK) \
    X(REGISTER) X(UNREGISTER) X(SUBSCRIBE) X(UNSUBSCRIBE) X(RETAIN) \
    X(COUNT) X(PEEK) X(CONSUME) X(RECEIVE) X(DISCARD) X(IS_FREE) \
    X(BUS_STATS) X(PUBLISHER_STATS) X(SUBSCRIBER_STATS) \
    X(CALLBACK) X(WAKE_READER) X(WAKE_COPIER) X(DONE) \
    X(END) // of the innermost event that is still open
// clang-format on

#define AS_ENUMERATOR(name) name,
typedef enum event_kind { EVENT_KINDS(AS_ENUMERATOR) } event_kind;

// A message. Its bytes count up from `first_byte`.
typedef struct content {
    irqbus_topic topic;
    size_t size;
    unsigned char first_byte;
    unsigned lost;
    const void *address; // where it was seen, or where the owner of a post has it
} content;

// How an object was set up.
typedef struct setup {
    bool is_callback;
    bool has_hook;
    irqbus_policy policy;
    size_t max_size;
    size_t depth;
} setup;

// Statistics since the object was set up.
typedef struct totals {
    unsigned failed; // refused, lost or unwanted
    unsigned passed; // accepted or delivered
    unsigned high_water;
} totals;

typedef struct event {
    event_kind kind;
    size_t object; // the publisher, subscriber or message; the topic for RETAIN
    size_t bus;
    size_t argument; // a budget, an index, a capacity, a largest size or a set of topics
    irqbus_status status;
    size_t result;
    content content;
    setup setup;
    totals totals;
} event;

void trace_start(unsigned seed);

// The event stays in place, so that a call can add its results.
event *trace_begin(event begun);
void trace_end(void);
void trace_add(event whole); // one with nothing inside

// Null once all have been taken. The record then starts afresh.
const event *trace_next(void);
const event *trace_take(void);

// Prints the record up to where it has been read, and fails the test.
_Noreturn void trace_fail(const char *rule);

// Check's own assertions write to a pipe even when they pass, which is too slow here.
#define REQUIRE(condition, rule) ((condition) ? (void)0 : trace_fail(rule))

#endif
