// What the library should do, written with plain arrays. It follows the trace: for each call it
// works out the results, and the callbacks and hooks that must come next.
#ifndef MODEL_H
#define MODEL_H

#include "trace.h"

// A message on its way.
typedef struct note {
    content content;
    struct model_publisher *publisher; // null if it was posted
    struct model_message *message;     // null if it was published, and in every copy
    bool is_reference;
    unsigned number; // rises in the order of publishing
} note;

typedef struct model_publisher {
    struct model_bus *bus;
    setup setup;
    size_t waiting;
    totals totals;
} model_publisher;

typedef struct model_message {
    unsigned holders;        // the copier and each queue; 0 if it is free
    const void *returned_by; // the call or the bus that has the last hold, and is still to end it
} model_message;

typedef struct model_queue {
    setup setup;
    note unread[DEEPEST + 1];
    size_t count;
    size_t held;
    unsigned gap; // lost since the last arrival

    totals totals;
} model_queue;

typedef struct model_subscriber {
    model_queue queue;
    struct model_bus *bus;
    unsigned topics; // a set, like the other `unsigned` members
    bool is_ahead;   // the message that is part way has yet to come to it
    bool came_from_polled_bus;

    // For a callback.
    struct model_bus *running_on;
    unsigned owed;     // it has yet to get these retained values
    unsigned given_up; // while up to date, since the outermost callback of `given_up_on` began
    struct model_bus *given_up_on;
} model_subscriber;

typedef struct model_retained {
    bool exists;
    bool has_value;
    size_t max_size;
    note value;
} model_retained;

typedef struct model_bus {
    bool has_hook;
    bool is_woken;  // its hook was called, and no run has begun since
    bool is_locked; // by the copier or by a change, outside their callbacks
    bool has_callback_running;
    note input[PUBLISHERS * DEEPEST + MESSAGES];
    size_t waiting;
    bool is_part_way; // with input[0]
    model_subscriber *members[SUBSCRIBERS];
    size_t member_count;
    model_retained retained[TOPICS];
    unsigned sent;
    unsigned unwanted;
} model_bus;

typedef struct model {
    model_bus buses[BUSES];
    model_publisher publishers[PUBLISHERS];
    model_subscriber subscribers[SUBSCRIBERS];
    model_message messages[MESSAGES];
} model;

extern model world;

// model.c: following the trace

void model_start(void);
void model_judge(void); // all that is in the trace

// Whether this callback or hook comes next.
bool comes_next(event_kind kind, size_t object);

// It must come next. Follows the calls that it makes.
void follow_hook(event_kind kind, size_t object, const char *rule);

// A bus's hook may be called even when there is nothing to do. `except` may be null.
void follow_bus_hooks(const model_bus *except);

void expect_status(const event *call, irqbus_status expected);
void expect_content(const content *seen, const note *expected);

// Ends one hold on a posted message. After the last, its owner must be told.
void release(model_message *message);

// The same in two steps. No order is promised among the owners that are told together.
void release_later(model_message *message, const void *by);
void follow_returns(const void *by);
bool has_returns(const void *by);

// model_queue.c: one reader queue, under each policy

typedef enum outcome { ARRIVED, TOO_BIG, NO_ROOM } outcome;

// Drops the oldest if the policy says so. Returns the message that it refers to, if any.
model_message *queue_make_room(model_queue *queue, const note *offered);
outcome queue_put(model_queue *queue, note offered); // or counts it as lost

bool queue_must_wait(const model_queue *queue, const note *offered);
bool queue_has_reference(const model_queue *queue);

// Each removes the oldest, and returns the message that it refers to, if any.
model_message *queue_consume(model_queue *queue);
model_message *queue_drop(model_queue *queue);

// model_copier.c: handing out messages

size_t model_run(model_bus *bus, size_t budget);
bool has_work(const model_bus *bus);
bool has_topic(unsigned topics, size_t topic);
void call_back(model_bus *bus, model_subscriber *subscriber, const note *given);
void put_and_wake(model_subscriber *subscriber, const note *offered);

// model_retained.c: keeping last values, and handing them to those who come later

void keep_value(model_bus *bus); // of the message that the copier begins with
void gain_topics(model_subscriber *subscriber, unsigned topics);
void lose_topics(model_subscriber *subscriber, unsigned topics);
void follow_replays(model_bus *bus);

// model_change.c: registering, subscribing and retaining

void judge_change(const event *call);

#endif
