// The user of the library in the property test. It makes random calls on objects on the heap, also
// from every callback and hook, frees each as early as is allowed, and writes all to the trace.
#ifndef ACTOR_H
#define ACTOR_H

#include "trace.h"

typedef struct publisher {
    irqbus_publisher *real;
    void *storage;
    size_t max_size;
} publisher;

typedef struct subscriber {
    irqbus_subscriber *real; // null once it has been freed
    void *storage;
    bool is_running;
    unsigned changes; // counts attempts to register it, and freeing
} subscriber;

typedef struct message {
    irqbus_message *real;
    void *memory; // that of the payload, while it is in flight
} message;

typedef struct retained {
    irqbus_retained *real;
    void *storage;
    size_t max_size;
} retained;

// What a call is about. Each call uses the fields that it needs.
typedef struct target {
    size_t bus;
    size_t subscriber;
} target;

extern irqbus *buses[BUSES];
extern size_t bus_count;
extern publisher publishers[PUBLISHERS];
extern subscriber subscribers[SUBSCRIBERS];
extern message messages[MESSAGES];

// Set while the calls of callbacks and hooks would get in the way.
extern bool is_quiet;

// actor.c: chance, callbacks and hooks

// Sets up two or three buses. The seed decides all that follows.
void actor_start(unsigned seed);

// Makes one call, with all that its callbacks and hooks then do.
void actor_step(void);

// Takes all subscribers off, lets the buses run dry and frees everything.
void actor_finish(void);

size_t below(size_t limit);

// The context of each is the object's entry above.
irqbus_callback on_message;
irqbus_hook on_readable, on_work, on_done;

// actor_objects.c: setting up, taking stock and freeing

void new_bus(size_t index);
void new_publisher(size_t index);
void new_subscriber(size_t index, bool is_callback);
void free_subscriber(subscriber *s);
void free_all_but_subscribers(void);

// Each sets the object up if there is none.
message *message_at(size_t index);
const retained *retained_at(size_t bus, size_t topic);

irqbus_topic real_topic(size_t topic);

// Reads the statistics of every object.
void take_stock(void);

// actor_calls.c: each public call

void make_random_call(target at, bool is_nested);
void leave_and_free(target at);
void run_with(target at, size_t budget);

// Also checks that the payload is whole.
content read_content(const unsigned char *bytes, const irqbus_info *info);

#endif
