// One way to get every message from each writer to each subscriber, with back-pressure.
#ifndef TRANSPORT_H
#define TRANSPORT_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_WRITERS = 4, MAX_SUBSCRIBERS = 8, DEPTH = 4096 };

typedef struct message {
    uint64_t writer;
    uint64_t sequence;
} message;

typedef struct transport {
    const char *name;
    void (*open)(int writers, int subscribers);
    void (*send)(int writer, const message *sent); // waits for room
    void (*receive)(int subscriber, message *got); // waits for a message
    void (*pump)(void); // called over and over by a thread of its own; may be null
    void (*close)(void);
} transport;

extern const transport irqbus_transport, zeromq_transport, ck_transport, mutex_transport;

// Exits with the message unless the condition holds.
void require(bool condition, const char *otherwise);

#endif
